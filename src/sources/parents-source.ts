import { type Family, ofChildren, type Parents, parentsOf } from '../sql/analyze/parents.js';
import type { Query } from '../sql/query.js';
import { rowsOfParents } from '../sql/run/children.js';
import { Executor } from '../sql/run/executor.js';
import type { Settings } from '../sql/settings.js';
import { Placeholders, withPlaceholders } from '../sql/write/placeholders.js';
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
  const executor = new Executor(query, settings, {});
  let opened: RowSource<Row> | undefined;
  let pagesKeys = false;

  async function open(): Promise<RowSource<Row>> {
    if (opened) return opened;
    const parents = await executor.run(({ compiled }) => parentsOf(compiled.scope, family));
    pagesKeys = parents !== undefined;
    opened = sqlSource(parents ? parentsQuery(query, parents) : query, settings);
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
      const each = await handle(executor.run((sender) => rowsOfParents(sender, family.key, keys)));
      const standing = each.filter((rows) => rows.length > 0);
      const made = await fold(standing.flat(), standing.length);
      let next = 0;
      return keys.map((_, at) => (each[at]?.length ? (made[next++] as Row) : DROPPED));
    },
  };
}

function parentsQuery(query: Query, { text, toMany }: Parents): Query {
  const { dialect } = query;
  const placed = new Placeholders(query.values, dialect.numbersParameters).place(text);
  return {
    ...query,
    sql: withPlaceholders(placed, dialect),
    values: placed.values,
    identifier(name) {
      const written = query.identifier(name);
      const table = dialect.grammar.tokenize(written).tokens.at(-3);
      if (table && toMany.some((source) => source.isNamed([table]))) throw ofChildren(name);
      return written;
    },
  };
}
