import Database from 'better-sqlite3';
import fc from 'fast-check';
import { createPool } from 'mysql2/promise';
import { CursorPaginator, LazyPaginator, Paginator, UnsupportedQuery } from 'pagewise';
import { fromSql } from 'pagewise/sql';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createBlog } from '../support/blog.js';
import { onEngines } from '../support/databases.js';
import { generatedQueries } from '../support/generated-queries.js';
import { itemsOf, walkBackward, walkForward, walkNumbers } from '../support/oracle.js';
import { watchWarnings } from '../support/refusals.js';
import { FORCED, tuned, watched } from '../support/tuning.js';

const RUNS = 8 * Number(process.env.TEST_RUNS ?? 15);

const CLIENTS = {
  postgres: (connection) => new pg.Pool(connection),
  sqlite: ({ filename }) => new Database(filename),
  mysql: ({ uri }) => createPool(uri),
};

const asBag = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const sortValues = (rows) => rows.map(({ s0, s1 }) => [s0, s1]);

onEngines(({ db, engine, server, connection }) => {
  const client = CLIENTS[engine](connection);
  beforeAll(() => createBlog(db));
  afterAll(() => (client.end ?? client.close).call(client));

  async function alone(text: string, values: number[]) {
    if (engine === 'sqlite') return client.prepare(text).all(values);
    const answer = await client.query(text, values);
    return answer.rows ?? answer[0];
  }

  test('walks equal the query, with rewrites forced on and switched off', {
    timeout: RUNS * 2000,
  }, async () => {
    watchWarnings();
    const strategies = new Set<string>();
    const tally = { walked: 0, refused: 0 };

    const property = fc.asyncProperty(generatedQueries(engine), async (sql) => {
      const text = sql.replaceAll(':n', engine === 'postgres' ? '$1' : '?');
      const uses = sql.split(':n').length - 1;
      const values = Array(engine === 'postgres' ? Math.min(uses, 1) : uses).fill(1);
      // Some name a table that they do not join.
      const expected = await alone(text, values).catch(() => []);
      fc.pre(expected.length > 1);

      const perPage = Math.ceil(expected.length / 4);
      const source = () => watched(tuned(fromSql(client, text, values), FORCED), strategies).source;
      const make = (Kind, optimize: boolean) => () => new Kind(source(), { perPage, optimize });
      const plain = itemsOf(await walkNumbers(make(Paginator, false)));
      expect(asBag(plain)).toEqual(asBag(expected));
      expect(sortValues(plain)).toEqual(sortValues(expected));

      for (const Kind of [LazyPaginator, Paginator])
        expect(itemsOf(await walkNumbers(make(Kind, true)))).toEqual(plain);
      try {
        for (const [walk, optimize] of [
          [walkForward, true],
          [walkBackward, true],
          [walkForward, false],
        ]) {
          expect(itemsOf(await walk(make(CursorPaginator, optimize)))).toEqual(plain);
        }
        tally.walked++;
      } catch (error) {
        if (
          !(
            error instanceof UnsupportedQuery && /no key of this query is known/.test(error.message)
          )
        )
          throw error;
        tally.refused++;
      }
    });
    await fc.assert(property, {
      seed: Number(process.env.TEST_SEED ?? 19),
      numRuns: RUNS,
      endOnFailure: true,
    });

    // Cursors refuse a table function, and a subquery that leaves its key out.
    if (process.env.TEST_RUNS) console.log(server, tally);
    expect(tally.refused).toBeLessThan(RUNS * 0.3);
    expect([...strategies]).toEqual(
      expect.arrayContaining(['deferred-join', 'join-elimination', 'group-pushdown']),
    );
  });
});
