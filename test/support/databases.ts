import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import knex, { type Knex } from 'knex';
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely';
import { createPool } from 'mysql2';
import pg from 'pg';
import { afterAll, beforeAll, describe, inject } from 'vitest';
import { runOnce } from './run-once.js';

export type Engine = 'sqlite' | 'postgres' | 'mysql';
export type TestDatabase = ReturnType<typeof useDatabase>;

/** Runs one body of tests on each engine, in a database of its own. */
export function onEngines(
  body: (database: TestDatabase) => void,
  engines: Engine[] = ['sqlite', 'postgres', 'mysql'],
) {
  for (const engine of engines) {
    if (!inject('engines').includes(engine)) {
      describe.skip(`${engine}: not in this run`);
      continue;
    }
    const servers = engine === 'mysql' ? inject('mysqlServers') : [{ server: engine }];
    if (servers.length === 0) describe.skip('mysql: needs TEST_MYSQL_URL');
    for (const { server, url } of servers) {
      describe(server, () => body(useDatabase(engine, server, url)));
    }
  }
}

/** `server` tells MySQL's kinds apart: 'mariadb', 'mysql 5.7'. */
function useDatabase(engine: Engine, server: string, url?: string) {
  const name = `pagewise_test_${randomBytes(6).toString('hex')}`;
  const place = { sqlite, postgres, mysql }[engine](name, url);
  const opened: { destroy(): Promise<void> }[] = [];
  /** Every statement sent through any of this database's pools. */
  const log: { sql: string; bindings: unknown[] }[] = [];

  function connect(config: Knex.Config = {}) {
    const db = knex({ ...place.config, ...config }).on('query', (query) => log.push(query));
    opened.push(db);
    return db;
  }

  function connectKysely(plugins = [], dialect = place.kysely()) {
    const db = new Kysely({
      dialect,
      plugins,
      log: ({ query }) => void log.push({ sql: query.sql, bindings: [...query.parameters] }),
    });
    opened.push(db);
    return db;
  }

  /** The statements that `action` sends. */
  async function sentBy(action: () => unknown) {
    log.length = 0;
    await action();
    return [...log];
  }

  beforeAll(place.create);
  afterAll(async () => {
    await Promise.all(opened.map((db) => db.destroy()));
    await place.drop();
  });
  /** MySQL 5.7 has no CTEs, windows, INTERSECT or EXCEPT. */
  const canRun = (sql: unknown) =>
    server !== 'mysql 5.7' || !/(^|\()with | over \(| except | intersect /.test(String(sql));
  const { connection } = place.config;
  return {
    engine,
    server,
    canRun,
    name,
    connection,
    db: connect(),
    connect,
    connectKysely,
    sentBy,
    note: (sql: string) => log.push({ sql, bindings: [] }),
  };
}

function sqlite() {
  const folder = mkdtempSync(join(tmpdir(), 'pagewise-sqlite-'));
  const filename = join(folder, 'test.sqlite');
  const afterCreate = (connection, done) => done(null, connection.exec('pragma synchronous = off'));
  return {
    config: {
      client: 'better-sqlite3',
      connection: { filename },
      useNullAsDefault: true,
      pool: { afterCreate },
    },
    kysely: () => new SqliteDialect({ database: async () => new Database(filename) }),
    create: () => {},
    drop: () => rmSync(folder, { recursive: true }),
  };
}

function postgres(schema: string) {
  const url = inject('postgresUrl');
  const connection = { connectionString: url, options: `-c search_path=${schema}` };
  return {
    config: { client: 'pg', connection, pool: { min: 0 } },
    kysely: () => new PostgresDialect({ pool: async () => new pg.Pool(connection) }),
    create: () => runOnce('pg', url, `create schema ${schema}`),
    drop: () => runOnce('pg', url, `drop schema ${schema} cascade`),
  };
}

function mysql(database: string, url: string) {
  const uri = new URL(`/${database}`, url).href;
  return {
    config: { client: 'mysql2', connection: { uri }, pool: { min: 0 } },
    kysely: () => new MysqlDialect({ pool: async () => createPool(uri) }),
    create: () => runOnce('mysql2', url, `create database ${database} character set utf8mb4`),
    drop: () => runOnce('mysql2', url, `drop database ${database}`),
  };
}
