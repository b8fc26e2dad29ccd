import { describe, UnsupportedQuery } from '../../errors.js';
import { dialectNamed } from '../../sql/dialects/index.js';
import { asSent, type Query, quotedPath } from '../../sql/query.js';
import type { Settings } from '../../sql/settings.js';
import { lateSource } from '../late-source.js';
import type { RowSource } from '../source.js';
import { sqlSource } from '../sql-source.js';
import {
  type Answer,
  type Connection,
  columnOf,
  type Delegate,
  findManyWith,
  NO_ROWS,
  type ResultSet,
  type SqlQuery,
  UNTYPED,
  withCause,
} from './driver-adapter.js';

/** One `findMany` gives the SQL, which is then paged as any other. A second makes objects of the page's rows. */
export function prismaSource(
  model: Delegate,
  args: object,
  settings: Settings,
): RowSource<unknown> {
  const findMany = (answer: Answer): Promise<unknown> => findManyWith(model, args, answer);
  /** Rows are arrays. Their result has the names and types of the columns. */
  const resultOf = new WeakMap<object, ResultSet>();

  /** What `task` makes of the statement and its connection. `findMany` itself gets no rows. */
  async function inFindMany<Result>(
    task: (query: SqlQuery, connection: Connection) => Result | Promise<Result>,
  ): Promise<Result> {
    let result: Result | undefined;
    let failure: unknown;
    await findMany(async (query, connection) => {
      try {
        result = await task(query, connection);
      } catch (error) {
        failure = error;
        throw error;
      }
      return NO_ROWS;
    }).catch((error) => Promise.reject(withCause(error, failure)));
    return result as Result;
  }

  function send(query: SqlQuery, connection: Connection): Promise<ResultSet> {
    // An extension may open a transaction for each query, as it does for row-level security.
    if (connection.isTransaction) return inFindMany((_, current) => current.queryRaw(query));
    // Prisma turns the adapter's error into one of its own.
    return connection.queryRaw(query).catch((error) => inFindMany(() => Promise.reject(error)));
  }

  function queryOf(own: SqlQuery, connection: Connection): Query {
    const dialect = dialectNamed(connection.provider);
    if (!dialect) {
      throw new UnsupportedQuery(
        `Expected PostgreSQL, SQLite, MySQL or MariaDB; this is ${connection.provider}. Pass ` +
          '{ slice: (skip, take) => … } as the source.',
      );
    }
    return {
      dialect,
      sql: own.sql,
      values: own.args,
      pool: connection.pool,
      keepsBoundText: connection.adapterName === '@prisma/adapter-pg',
      identifier: (name) =>
        columnOf(model, name)?.map(dialect.quote).join('.') ?? quotedPath(name, dialect),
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
    const objects = await findMany(() => ({ columnNames, columnTypes, rows }));
    if (Array.isArray(objects) && objects.length === rows.length) return objects;
    throw new UnsupportedQuery(
      `Expected findMany to give an object for each of ${rows.length} rows; an extension made ` +
        `${Array.isArray(objects) ? objects.length : describe(objects)} of them. Leave rows out in \`transform\` or \`filter\`.`,
    );
  }

  const paged = lateSource(async () => {
    const [own, connection] = await inFindMany((...given) => given);
    return sqlSource<unknown[]>(queryOf(own, connection), settings);
  });
  return { ...paged, hydrate };
}
