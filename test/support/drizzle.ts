import Database from 'better-sqlite3';
import * as drizzle from 'drizzle-orm';
import { drizzle as onSqlite } from 'drizzle-orm/better-sqlite3';
import * as my from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPg } from 'drizzle-orm/node-postgres';
import * as pgCore from 'drizzle-orm/pg-core';
import { drizzle as onPostgresJs } from 'drizzle-orm/postgres-js';
import * as lite from 'drizzle-orm/sqlite-core';
import { createPool } from 'mysql2/promise';
import pg from 'pg';
import postgres from 'postgres';

const CORES = {
  postgres: {
    table: pgCore.pgTable,
    int: pgCore.integer,
    text: pgCore.text,
    time: pgCore.timestamp,
  },
  sqlite: { table: lite.sqliteTable, int: lite.integer, text: lite.text, time: lite.text },
  mysql: { table: my.mysqlTable, int: my.int, text: my.text, time: my.datetime },
};

const isVersion1 = 'defineRelations' in drizzle;
/** On 0.45 a column's name comes from the `casing` option, which 1.0 does not have. */
const named = (name: string) => (isVersion1 ? name : undefined);

export function drizzleSchema(engine: string) {
  const { table, int, text, time } = CORES[engine];
  const teams = table('teams', { id: int().primaryKey(), name: text(), city: text() });
  const people = table('people', {
    id: int().primaryKey(),
    name: text(),
    surname: text(),
    account: int(),
    teamId: int(named('team_id')),
    age: int(),
  });
  const sales = table('sales', { id: int().primaryKey(), madeAt: time(named('made_at')) });
  return { teams, people, sales };
}

/** What `drizzle()` needs for `findMany`. The two versions declare relations differently. */
export function relationsOf({ teams, people }) {
  if (isVersion1) {
    const relations = drizzle.defineRelations({ teams, people }, (r) => ({
      people: { team: r.one.teams({ from: r.people.teamId, to: r.teams.id }) },
      teams: { people: r.many.people() },
    }));
    return { relations };
  }
  const ofPeople = drizzle.relations(people, ({ one }) => ({
    team: one(teams, { fields: [people.teamId], references: [teams.id] }),
  }));
  const ofTeams = drizzle.relations(teams, ({ many }) => ({ people: many(people) }));
  return { schema: { teams, people, ofPeople, ofTeams } };
}

export const DRIZZLE_DRIVERS = {
  postgres: {
    pg: ({ connection }, config) => onPg({ ...config, client: new pg.Pool(connection) }),
    'postgres.js': ({ connection, name }, config) =>
      onPostgresJs({
        ...config,
        client: postgres(connection.connectionString, { connection: { search_path: name } }),
      }),
  },
  sqlite: {
    'better-sqlite3': ({ connection }, config) =>
      onSqlite({ ...config, client: new Database(connection.filename) }),
  },
  mysql: {
    mysql2: ({ connection }, config) =>
      onMysql({ ...config, client: createPool(connection.uri), mode: 'default' }),
  },
};
