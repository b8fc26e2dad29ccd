// While a statement is put together, a bound value is a marker in its text that holds the value's
// index. So a fragment can be moved, repeated or dropped, and its values follow it.

/** No engine takes a NUL in a statement's text. */
export const MARK = '\0';

export function marker(index: number): string {
  return `${MARK}${index}${MARK}`;
}

export function indexIn(marker: string): number {
  return Number(marker.slice(1, -1));
}

export function countMarkers(sql: string): number {
  let marks = 0;
  for (let at = sql.indexOf(MARK); at >= 0; at = sql.indexOf(MARK, at + 1)) marks++;
  return marks / 2;
}

/** The text for a message. */
export function readable(sql: string): string {
  return sql.replaceAll(/\0\d+\0/g, '?');
}

/** Adds a value to a statement, and returns its marker. */
export type Bind = (value: unknown) => string;
