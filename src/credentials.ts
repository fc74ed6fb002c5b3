/** Finds passwords and access tokens in addresses, and keeps them out of text. */

/** Stands, with the name of the parameter, in place of a secret value. */
export const WITHHELD = 'withheld-';

export interface Secret {
  name: string;
  /** As it is written in the address. */
  value: string;
}

const SECRET_NAME =
  /^(.*[_.-])?(pass(word|wd|code)|pwd|(access|auth|id|refresh|session|security)[_-]?token|api[_-]?key|jwt|(php)?sess(ion)?_?id)$|^pass$/i;
/** Works also use these for a seed, a token's number or a musical key. */
const DOUBTFUL_NAME = /^(.*[_.-])?(token|key|auth|secret|sig(nature)?|credential)$/i;
const NUMBER = /^(0x[\da-f]+|[\d.]+)$/i;
/** A shorter value may stand in a text by chance. */
const LONG_VALUE = 8;
const PARAMETER = /(?<=[?&#;])([\w.-]+)=([^&#\s"'<>]+)/g;

/** Whether a field of this name and value, in a query or a form, is taken for a password or token. */
export function isSecretField(name: string, value: string): boolean {
  if (value === '' || value.startsWith(WITHHELD)) return false;
  return SECRET_NAME.test(name) || (DOUBTFUL_NAME.test(name) && value.length >= LONG_VALUE && !NUMBER.test(value));
}

/** Those in the query or fragment of any address in `text`. */
export function secretsIn(text: string): Secret[] {
  return Array.from(text.matchAll(PARAMETER), ([, name = '', value = '']) => ({ name, value })).filter(
    ({ name, value }) => isSecretField(name, value),
  );
}

export function hideSecrets(text: string, secrets: readonly Secret[]): string {
  return secrets.reduce((sofar, { name, value }) => {
    const before = value.length < LONG_VALUE ? `${name}=` : '';
    return sofar.replaceAll(before + value, () => before + WITHHELD + name);
  }, text);
}

/** Undoes `hideSecrets`. */
export function restoreSecrets(text: string, secrets: readonly Secret[]): string {
  const longestFirst = secrets.toSorted((a, b) => b.name.length - a.name.length);
  return longestFirst.reduce((sofar, { name, value }) => sofar.replaceAll(WITHHELD + name, () => value), text);
}

/** Without the `user:password@` of any address in `text`. */
export function withoutLogin(text: string): string {
  return text.replace(/(?<=:\/\/)[^\s/?#"]*@/g, '');
}

/** For a message or a journal. */
export function withoutCredentials(text: string): string {
  return hideSecrets(withoutLogin(text), secretsIn(text));
}
