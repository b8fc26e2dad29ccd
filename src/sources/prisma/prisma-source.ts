import { describe, UnsupportedQuery } from '../../errors.js';
import { parseText } from '../../sql/compile.js';
import { requireDialect } from '../../sql/dialects/index.js';
import { asSent, type Query, quotedPath } from '../../sql/query.js';
import type { Settings } from '../../sql/settings.js';
import { intercepted } from '../intercept.js';
import { lateSource } from '../late-source.js';
import type { RowSource } from '../source.js';
import { sqlSource } from '../sql-source.js';
import {
  type Connection,
  columnOf,
  type Delegate,
  type Execution,
  NO_ROWS,
  type ResultSet,
  type SqlQuery,
  suspend,
  UNTYPED,
} from './driver-adapter.js';

/** Prisma builds the SQL and makes objects of the page's rows. In between, the SQL is paged as any other. */
export function prismaSource(
  model: Delegate,
  args: object,
  settings: Settings,
): RowSource<unknown> {
  /** Rows are arrays. Their result has the names and types of the columns. */
  const resultOf = new WeakMap<object, ResultSet>();
  // The run that gave the SQL finishes the first rows, so that a page takes one `findMany`.
  let waiting: Execution | undefined;
  let callsUnderWay = 0;

  async function resume(answer: () => ResultSet | Promise<ResultSet>): Promise<unknown> {
    const run = waiting ?? suspend(model, args);
    waiting = undefined;
    return (await run).resume(answer());
  }

  /** An extension may hold a lock or a span until its query ends, so no run is left waiting. */
  function releaseIfIdle(): void {
    if (waiting && callsUnderWay === 0) resume(() => NO_ROWS).catch(() => undefined);
  }

  async function send(query: SqlQuery, connection: Connection): Promise<ResultSet> {
    if (!connection.isTransaction) {
      return connection.queryRaw(query).catch(async (error) => {
        // Prisma turns the adapter's error into one of its own.
        await resume(() => Promise.reject(error));
        throw error;
      });
    }
    // An extension may open a new transaction for each query, as it does for row-level security.
    const run = await suspend(model, args);
    const result = run.connection.queryRaw(query);
    await run.resume(result.then(() => NO_ROWS));
    return result;
  }

  function queryOf({ query: own, connection }: Execution): Query {
    const dialect = requireDialect(connection.provider);
    return {
      dialect,
      sql: own.sql,
      values: own.args,
      pool: connection.pool,
      keepsBoundText: connection.adapterName === '@prisma/adapter-pg',
      identifier(name) {
        const column = columnOf(model, name);
        const table = parseText(dialect, own.sql).select.from?.first;
        if (!column || table?.kind !== 'relation') return quotedPath(name, dialect);
        // With `relationJoins`, the model's table has an alias.
        return `${(table.alias ?? table.name?.at(-1))?.text}.${dialect.quote(column)}`;
      },
      async run(statement, inspect) {
        const { sql, values } = asSent(statement, dialect);
        const argTypes = statement.valueIndexes.map((index) => own.argTypes[index] ?? UNTYPED);
        const result = await send({ sql, args: values, argTypes }, connection);
        for (const row of result.rows) resultOf.set(row, result);
        inspect(result.rows);
        return result.rows;
      },
    };
  }

  async function hydrate(rows: unknown[][]): Promise<unknown[]> {
    const [first] = rows;
    if (!first) return [];
    // The rows have lost our helper columns, which came last.
    const result = resultOf.get(first) as ResultSet;
    const columnNames = result.columnNames.slice(0, first.length);
    const columnTypes = result.columnTypes.slice(0, first.length);
    const objects = await resume(() => ({ columnNames, columnTypes, rows }));
    if (Array.isArray(objects) && objects.length === rows.length) return objects;
    throw new UnsupportedQuery(
      `Expected findMany to give an object for each of ${rows.length} rows; an extension made ` +
        `${Array.isArray(objects) ? objects.length : describe(objects)} of them. Leave rows out in \`transform\` or \`filter\`.`,
    );
  }

  const late = lateSource(async () => {
    const run = await suspend(model, args);
    // A transaction runs its queries in turn, so there a run can't be kept waiting.
    if (waiting || run.connection.isTransaction) await run.resume(NO_ROWS);
    else waiting = run;
    return sqlSource<unknown[]>(queryOf(run), settings);
  });
  const paged = intercepted(late, async (call) => {
    callsUnderWay++;
    try {
      return await call();
    } finally {
      callsUnderWay--;
      if (waiting) setTimeout(releaseIfIdle);
    }
  });
  return { ...paged, hydrate };
}
