/** These would let a reader of the archive act as the person who made it. */
const SECRET_HEADERS =
  /^(set-cookie2?|cookie|(proxy-)?authorization|(proxy-)?authentication-info|x-(auth|csrf|xsrf|api)-(token|key))$/;

/** `name` is in lower case. */
export function isSecretHeader(name: string): boolean {
  return SECRET_HEADERS.test(name);
}

export function withoutSecrets(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isSecretHeader(name)));
}
