/** The words with which an element begins, which a double click on it would select. */
export function firstWordsOf({ firstChild }: Element): Text | undefined {
  return firstChild instanceof Text && /\S/.test(firstChild.data) ? firstChild : undefined;
}
