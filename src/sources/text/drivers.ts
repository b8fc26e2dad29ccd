// Each driver is told by its shape, so that none has to be installed.
import { expected, isRecord } from '../../check-options.js';
import type { Dialect } from '../../sql/dialects/dialect.js';
import { dialectNamed, mysql, postgres, sqlite } from '../../sql/dialects/index.js';
import type { Query } from '../../sql/query.js';
import { type Fragment, withLiterals, withPlaceholders } from '../../sql/write/placeholders.js';

type Rows = readonly object[];

/** Any driver or data layer that can run SQL. Keep one for each database: look-ups are kept under it. */
export interface SqlRunner {
  readonly dialect: 'postgres' | 'sqlite' | 'mysql';
  /** Gives a new object for each row. `sql` has `$1` for a value on PostgreSQL, and `?` elsewhere. `signal` is the paginator's. */
  run(sql: string, values: unknown[], signal?: AbortSignal): Rows | PromiseLike<Rows>;
}

/**
 * A pool, connection or transaction of `pg`, postgres.js, PGlite, `mysql2`, `mariadb`, `better-sqlite3`,
 * `node:sqlite`, `bun:sqlite` or libSQL.
 */
export type SqlClient =
  | { readonly query: unknown }
  | { readonly unsafe: unknown }
  | { readonly prepare: unknown }
  | { readonly executeMultiple: unknown };

interface Driver extends Required<Pick<Query, 'dialect' | 'pool' | 'keepsBoundText'>> {
  run(statement: Fragment, signal?: AbortSignal): unknown;
}

interface Mysql2 {
  format(sql: string, values: unknown[]): string;
  query(sql: string, values: []): Promise<[Rows, unknown]>;
  /** Only the callback API has it. */
  promise?(): Mysql2;
  /** What the promise API wraps anew for each `getConnection()`. */
  readonly connection?: object;
}

interface PostgresJs {
  unsafe(sql: string, values: unknown[]): Promise<Rows> & { cancel(): unknown };
}

interface Prepared {
  all(...values: unknown[]): unknown;
}

type Run<Result> = (sql: string, values: unknown[], signal?: AbortSignal) => Result;

export function driverFor(client: unknown): Driver {
  const given: Record<string, unknown> = Object(client);
  const has = (...methods: string[]): boolean =>
    methods.every((name) => typeof given[name] === 'function');
  const through = (dialect: Dialect, run: Run<unknown>, keepsBoundText = false): Driver => ({
    dialect,
    keepsBoundText,
    pool: given,
    run: (statement, signal) =>
      run(withPlaceholders(statement, dialect), [...statement.values], signal),
  });

  if (has('run') && typeof given.dialect === 'string') {
    const runner = client as SqlRunner;
    const dialect = dialectNamed(runner.dialect);
    if (!dialect) throw expected('dialect', "'postgres', 'sqlite' or 'mysql'", runner.dialect);
    return through(dialect, (sql, values, signal) =>
      signal ? runner.run(sql, values, signal) : runner.run(sql, values),
    );
  }
  if (has('prepare', 'pragma')) {
    // `libsql/promise` prepares asynchronously.
    const database = client as { prepare(sql: string): Prepared | Promise<Prepared> };
    const all = (statement: Prepared | Promise<Prepared>, values: unknown[]): unknown =>
      statement instanceof Promise
        ? statement.then((ready) => ready.all(values))
        : statement.all(values);
    return through(sqlite, (sql, values) => all(database.prepare(sql), values));
  }
  if (has('prepare', 'loadExtension')) {
    const database = client as { prepare(sql: string): Prepared };
    return through(sqlite, (sql, values) => database.prepare(sql).all(...values));
  }
  if (has('execute', 'executeMultiple')) {
    const libsql = client as { execute(statement: object): Promise<{ rows: Rows }> };
    return through(sqlite, async (sql, args) => (await libsql.execute({ sql, args })).rows);
  }
  if (has('unsafe', 'typed')) return through(postgres, postgresJs(client as PostgresJs));
  if (has('query', 'batch', 'importFile')) {
    return through(mysql, (sql, values) => (client as { query: Run<unknown> }).query(sql, values));
  }
  if (has('query', 'execute', 'format')) return mysql2(client as Mysql2);

  const isPg = has('query', 'connect') && (has('getTypeParser') || has('Client'));
  const isPglite = has('query', 'exec', 'sql');
  if (isPg || isPglite) {
    const connection = client as { query: Run<Promise<{ rows: Rows }>> };
    return through(
      postgres,
      async (sql, values) => (await connection.query(sql, values)).rows,
      isPg,
    );
  }
  throw expected(
    "fromSql's client",
    'a pool or connection of pg, postgres.js, PGlite, mysql2, mariadb, better-sqlite3, node:sqlite, bun:sqlite or libSQL, or { dialect, run }',
    client,
  );
}

function postgresJs(client: PostgresJs): Run<Promise<Rows>> {
  return async (sql, values, signal) => {
    const running = client.unsafe(sql, values);
    // If it can't be cancelled, it runs to its end, as with any other driver.
    const cancel = (): unknown => Promise.resolve(running.cancel()).catch(() => undefined);
    signal?.addEventListener('abort', cancel);
    try {
      return await running;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  };
}

function mysql2(client: Mysql2): Driver {
  const promised = client.promise?.() ?? client;
  return {
    dialect: mysql,
    keepsBoundText: false,
    pool: isRecord(client.connection) ? client.connection : client,
    // The driver writes values into the text, and may take a quoted `?` for a place to put one.
    async run(statement) {
      const sql = withLiterals(statement, (value) => client.format('?', [value]));
      return (await promised.query(sql, []))[0];
    },
  };
}
