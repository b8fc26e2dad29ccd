import { type Family, parentsOf } from '../sql/plan/parents.js';
import { selectOf } from '../sql/plan/plan.js';
import type { Query } from '../sql/send/query.js';
import type { Settings } from '../sql/settings.js';
import { rowsOfParents } from '../sql/statements/children.js';
import { countOf, DROPPED, explanationOf, type RowSource } from './source.js';
import { sqlSource } from './sql-source.js';

/** Makes the ORM's objects of the rows of `count` parents: one for each, in their order. */
export type Fold<Row> = (rows: unknown[], count: number) => Promise<(Row | typeof DROPPED)[]>;

/** Lets the ORM see an error of the statement that loads the rows, and answer for it with none. */
export type Handle = (loading: Promise<unknown[][]>) => Promise<unknown[][]>;

/**
 * For an ORM that folds a parent's rows into one object. With a join to many, what is paged is the
 * parents' keys, and their rows are loaded when they are about to be shown.
 */
export function parentsSource<Row>(
  query: Query,
  settings: Settings,
  family: Family,
  fold: Fold<Row>,
  handle: Handle = (loading) => loading,
): RowSource<Row> {
  const select = selectOf(query);
  let opened: RowSource<Row> | undefined;
  let pagesKeys = false;

  async function open(): Promise<RowSource<Row>> {
    if (opened) return opened;
    const parents = await parentsOf(query, select, family);
    pagesKeys = parents !== undefined;
    opened = sqlSource(parents ?? query, settings);
    return opened;
  }

  return {
    positionsRevealRows: true,
    slice: async (offset, limit, total) => (await open()).slice(offset, limit, total),
    count: async (limit) => countOf(await open(), limit),
    estimate: async () => (await open()).estimate?.(),
    explain: async (page) => explanationOf(await open(), page),
    seeker: async () => (await open()).seeker(),
    shortcut: async () => (await open()).shortcut?.(),

    async hydrate(paged) {
      if (!pagesKeys) return fold(paged, paged.length);
      const keys = paged.map((row) => Object.values(row as object));
      const each = await handle(rowsOfParents(query, select, family.key, keys));
      const standing = each.filter((rows) => rows.length > 0);
      const made = await fold(standing.flat(), standing.length);
      let next = 0;
      return keys.map((_, at) => (each[at]?.length ? (made[next++] as Row) : DROPPED));
    },
  };
}
