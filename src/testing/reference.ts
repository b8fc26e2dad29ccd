// What a walk has to give: the rows of the query run alone, and which of them tie.
//
// Which rows tie is for the database to say, since it knows the collations. So the query is read
// with its ties broken one way and then the other. A run of ties ends where both have had the same rows.
import { unlessRefused } from '../cursor/seeker.js';
import { DROPPED, type RowSource, unpagedOf } from '../sources/source.js';
import { finished, firstEntries, type List } from './list.js';

export type Identify<Row> = (row: Row) => string;

export interface Reference {
  /** The rows in order, each as its text. Within a run they may come in any order. */
  readonly runs: readonly (readonly string[])[];
  /** Whether these are all the rows. */
  readonly isWhole: boolean;
}

export async function referenceOf<Row>(
  list: List<Row>,
  limit: number,
  identify: Identify<Row>,
): Promise<Reference> {
  const source = list.plain();
  const alone = await unpagedOf(source, limit);
  const ends = source.unpaged ? await runEnds(list, limit) : alone.rows.map((_, at) => at + 1);
  const { length } = alone.rows;
  // With no ORDER BY, all the rows tie, though we keep a subquery's order.
  const known = alone.hasOffset
    ? []
    : ends.filter((end) => (alone.isUnordered ? alone.isWhole && end === length : end <= length));

  // Any rows of a run may be on the near side of a limit or offset that cuts it. There our own order has to do.
  const start = known.at(-1) ?? 0;
  const plain = start < length ? await source.slice(0, limit) : alone.rows;
  const isOtherList = alone.isWhole && plain.length !== length;
  const rest = (isOtherList ? alone.rows : plain).slice(start);
  const rows = [
    ...(await finished(source, alone.rows.slice(0, start))),
    ...(await finished(source, rest)),
  ];
  const allEnds = [...known, ...rest.map((_, at) => start + at + 1)];
  const runs = allEnds.map((end, at) =>
    rows.slice(allEnds[at - 1] ?? 0, end).flatMap((row) => (row === DROPPED ? [] : identify(row))),
  );
  return { runs, isWhole: alone.isWhole };
}

/** For each run of ties, the index after its last row. */
async function runEnds<Row>(list: List<Row>, limit: number): Promise<number[]> {
  // A key that the program gave may be the very fault, so ours is used if we have one.
  const hasKey = await list.plain({ key: undefined }).seeker().catch(unlessRefused);
  const key = hasKey ? undefined : list.settings.key;
  const forth = await identities(list.plain({ key }), limit);
  const back = await identities(list.plain({ key, reversesTies: true }), limit);

  const ends: number[] = [];
  const balance = new Map<string | undefined, number>();
  const add = (row: string | undefined, step: number): void => {
    const sum = (balance.get(row) ?? 0) + step;
    if (sum === 0) balance.delete(row);
    else balance.set(row, sum);
  };
  for (const [at, row] of forth.entries()) {
    add(row, 1);
    add(back[at], -1);
    if (balance.size === 0) ends.push(at + 1);
  }
  return ends;
}

/** A position tells apart even the rows that look the same. */
async function identities<Row>(source: RowSource<Row>, limit: number): Promise<string[]> {
  const entries = await firstEntries(source, limit);
  return (
    entries?.map(({ position }) => position.join('\0')) ??
    (await source.slice(0, limit)).map((row) => textOf(row))
  );
}

/** A row as text. Its fields are sorted, and so are an ORM's children, whose order a query seldom fixes. */
export function textOf(value: unknown, parents: readonly unknown[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (parents.includes(value)) return '…';
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  if (value instanceof Date) return String(value.toJSON());

  const inner = (one: unknown): string => textOf(one, [...parents, value]);
  const data = 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value;
  if (typeof data !== 'object' || data === null) return inner(data);
  if (Array.isArray(data)) {
    const items = data.map(inner);
    return `[${(parents.length > 0 ? items.sort() : items).join(', ')}]`;
  }
  const fields = Object.entries(data).map(([name, one]) => `${name}: ${inner(one)}`);
  return `{ ${fields.sort().join(', ')} }`;
}
