/** A file's date for the record, unless it is one that no calendar of four digits holds. */
export function isoDateOf(date: Date): string | undefined {
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999 ? date.toISOString() : undefined;
}
