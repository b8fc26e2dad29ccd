import { UnsupportedQuery } from '../../errors.js';

// What we read from the database travels in columns of our own, which no item may keep.
// Their names come through a mapper of case recognisably.
const HELPER = /^pagewise_?\d+$/i;

/** A column that we read. They come last in a select list. */
const readColumn = (index: number): string => `pagewise${index}`;
/** A column in which a subquery hands out a sort value. */
export const sortColumn = (index: number): string => `pagewise${1000 + index}`;
/** A column that a later one of the same name would overwrite in the row. */
export const shadowedColumn = (index: number): string => `pagewise${2000 + index}`;

export function selectToRead(expressions: readonly string[]): string {
  return expressions.map((sql, index) => `${sql} as ${readColumn(index)}`).join(', ');
}

type Cells = Record<string, unknown>;

/** Removes the helper columns from each row, and returns the values of the last `count`. */
export function takeHelpers(rows: unknown[], count: number, extraColumns: number): unknown[][] {
  const [first] = rows;
  if (first === undefined || count === 0) return [];
  if (Array.isArray(first)) {
    return rows.map((row) => (row as unknown[]).splice(-count - extraColumns).slice(extraColumns));
  }

  // Last first: V8 keeps an object fast when it loses its newest property.
  const names = Object.keys(first as Cells)
    .filter((name) => HELPER.test(name))
    .reverse();
  if (names.length < count) {
    throw new UnsupportedQuery(
      `Expected flat rows with the column ${readColumn(0)} in them; it is gone. Take the option ` +
        'or plugin that nests or drops columns off this query, and reshape rows in `transform`.',
    );
  }
  const read = names.slice(0, count).reverse();
  return (rows as Cells[]).map((row) => {
    const values = read.map((name) => row[name]);
    for (const name of names) delete row[name];
    return values;
  });
}

/** A SQLite subquery calls its second `id`, in any case, "id:1". In the query's own rows the last one wins. */
export function mergeNumberedNames(rows: unknown[]): void {
  const names = Object.keys(rows[0] ?? {});
  for (const name of names) {
    const plain = /^(.*):\d+$/s.exec(name)?.[1];
    const isRepeat = (other: string): boolean => other.toLowerCase() === plain?.toLowerCase();
    if (plain === undefined || !names.some(isRepeat)) continue;
    for (const row of rows as Cells[]) {
      row[plain] = row[name];
      delete row[name];
    }
  }
}
