import { memoized, remember } from '../cache.js';
import type { Seeker } from '../cursor/seeker.js';
import { UnsupportedQuery } from '../errors.js';
import { earlierParentsOf } from '../sql/analyze/earlier-parents.js';
import { valueText } from '../sql/analyze/order-id.js';
import { type Model, type Parents, parentsOf } from '../sql/analyze/parents.js';
import type { Scope } from '../sql/analyze/scope.js';
import type { Query } from '../sql/query.js';
import { rowsOfParents } from '../sql/run/children.js';
import { Executor } from '../sql/run/executor.js';
import { readUnpaged } from '../sql/run/slice.js';
import type { Settings } from '../sql/settings.js';
import { Placeholders, withPlaceholders } from '../sql/write/placeholders.js';
import { typedPrefixOf } from '../sql/write/typed-prefix.js';
import { lateSource } from './late-source.js';
import { DROPPED, type RowSource, unpagedOf } from './source.js';
import { earlierSeekers, sqlSource } from './sql-source.js';

/** Makes the ORM's objects of the rows of `count` parents: one for each, in their order. */
export type Fold<Row> = (rows: unknown[], count: number) => Promise<(Row | typeof DROPPED)[]>;

/** Lets the ORM see an error of the statement that loads the rows, and answer for it with none. */
export type Handle = (loading: Promise<unknown[][]>) => Promise<unknown[][]>;

/** How many rows to read for each parent that is wanted of the unpaged query. */
const ROWS_FOR_A_PARENT = 50;

/** By the model's key. */
const parentsIn = memoized((_: Scope) => new Map<string, Parents | null>());

/**
 * For an ORM that folds a parent's rows into one object. With a one-to-many join, what is paged is the
 * parents' keys, and their rows are loaded when they are about to be shown.
 */
export function parentsSource<Row>(
  query: Query,
  settings: Settings,
  model: Model,
  fold: Fold<Row>,
  handle: Handle = (loading) => loading,
): RowSource<Row> {
  const executor = new Executor(query, settings, {});
  const { select } = executor;
  /** The rows that hold only a key. A stored token may lead to either kind. */
  const keyRows = new WeakSet<object>();

  function keysQuery({ groupBy, orderBy, children }: Parents, prefix: string): Query {
    const { dialect } = query;
    const list = model.key.map((column, at) => `${column} as key${at}`).join(', ');
    const sorted = orderBy.length > 0 ? ` order by ${orderBy.join(', ')}` : '';
    const text = `${prefix}${select.outerHead}${list}${select.tail} group by ${groupBy.join(', ')}${sorted}`;
    const placed = new Placeholders(query.values, dialect.numbersParameters).place(text);
    return {
      ...query,
      sql: withPlaceholders(placed, dialect),
      earlierSql: undefined,
      values: placed.values,
      identifier(name) {
        const written = query.identifier(name);
        const table = dialect.grammar.tokenize(written).tokens.at(-3);
        if (table && children.some((source) => source.isNamed([table]))) throw ofChildren(name);
        return written;
      },
      async run(statement, inspect) {
        const rows = await query.run(statement, inspect);
        for (const row of statement.purpose === 'rows' ? rows : []) keyRows.add(row as object);
        return rows;
      },
    };
  }

  async function earlier(current: Seeker<Row>): Promise<Seeker<Row>[]> {
    const variant = { key: settings.key, earlier: { inherits: true } };
    const orders = await executor.run(({ compiled }) => earlierParentsOf(compiled.scope, model));
    const executors = orders.map(
      (one) => new Executor(one ? keysQuery(one, select.prefix) : query, settings, variant),
    );
    return [...((await current.earlier?.()) ?? []), ...(await earlierSeekers(executors, current))];
  }

  const findParents = (): Promise<Parents | null> =>
    executor.run(({ compiled: { scope } }) =>
      remember(parentsIn(scope), model.key.join(), () => parentsOf(scope, model) ?? null),
    );

  const paged = lateSource(async () => {
    const parents = await findParents();
    return sqlSource<Row>(
      parents ? keysQuery(parents, typedPrefixOf(select)) : query,
      settings,
      parents ? undefined : select,
    );
  });

  return {
    ...paged,
    async seeker() {
      const seeker = await paged.seeker();
      return { ...seeker, earlier: () => earlier(seeker) };
    },

    /** Each parent stands where its first row does. */
    async unpaged(limit) {
      if (!(await findParents())) return unpagedOf(paged, limit);
      const most = limit * ROWS_FOR_A_PARENT;
      const { cells } = await executor.run((sender) => readUnpaged(sender, most, model.key));
      const keys = [...new Map(cells.map((key) => [valueText(key), key])).values()];
      for (const key of keys) keyRows.add(key);
      return {
        rows: keys.slice(0, limit) as Row[],
        isWhole: cells.length < most && keys.length < limit,
      };
    },

    async hydrate(rows) {
      if (!keyRows.has(rows[0] as object)) return fold(rows, rows.length);
      const keys = rows.map((row) => Object.values(row as object));
      const each = await handle(executor.run((sender) => rowsOfParents(sender, model.key, keys)));
      const standing = each.filter(({ length }) => length > 0);
      const made = await fold(standing.flat(), standing.length);
      let next = 0;
      return keys.map((_, at) => (each[at]?.length ? (made[next++] as Row) : DROPPED));
    },
  };
}

function ofChildren(name: string): UnsupportedQuery {
  return new UnsupportedQuery(
    `${name} belongs to a one-to-many join, so a parent has no one value of it. Use a column of the parent.`,
  );
}
