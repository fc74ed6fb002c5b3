/** The head of an HTTP message, read as leniently as Chrome reads it. */

export const LARGEST_HEAD = 2 ** 18;

const HEADER = /^([!#$%&'*+.^`|~\w-]+)[ \t]*:(.*)$/s;

/** A line that begins with a space continues the one before, and one that is no header is passed over. Names are in lower case. */
export function readHeaderLines(lines: readonly string[]): [name: string, value: string][] {
  const unfolded = lines
    .join('\n')
    .replace(/\n[ \t]+/g, ' ')
    .split('\n');
  return unfolded.flatMap((line): [string, string][] => {
    const [, name, value = ''] = HEADER.exec(line) ?? [];
    return name ? [[name.toLowerCase(), value]] : [];
  });
}
