import { createPool } from 'mysql2/promise';
import { CursorPaginator, LazyPaginator, Paginator } from 'pagewise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seed } from '../../../bench/databases.js';
import { drizzleOn } from '../../../bench/drizzle-schema.js';
import { entities } from '../../../bench/entities.js';
import { listRaces } from '../../../bench/list-races.js';
import { cliffs } from '../../../bench/lists/cliffs.js';
import { realQueries } from '../../../bench/real-races.js';
import { onEngines } from '../../support/databases.js';
import { DRIZZLE_DRIVERS } from '../../support/drizzle.js';
import { ids } from '../../support/oracle.js';
import { rowsRead, tableSteps, workOf } from '../../support/rows-read.js';
import { dataSourceFor } from '../../support/typeorm.js';

// That makes 30,000 posts.
const ROWS = 100_000;

onEngines((database) => {
  const { connect, engine, sentBy } = database;
  const db = connect({ userParams: { rows: ROWS } });
  const queries = realQueries({ db });

  const [open] = Object.values(DRIZZLE_DRIVERS[engine]);
  const driver =
    engine === 'mysql' ? createPool(database.connection.uri) : open(database, {}).$client;
  const typeorm = dataSourceFor(database, entities, () => {});
  let measure = workOf;
  const bench = {
    db,
    engine,
    typeorm,
    workOf: (statement) => measure({ db, engine }, statement),
    drizzle: drizzleOn(engine, driver),
  };

  beforeAll(async () => {
    await seed(db, engine, ['blog.js', 'tracker.js']);
    await typeorm.initialize();
  });
  afterAll(() => Promise.all([typeorm.destroy(), (driver.end ?? driver.close).call(driver)]));

  /** The statements of a page, once the look-ups are made. */
  async function sentFor(read, expected) {
    const rows = await expected;
    await read();
    return sentBy(async () => expect((await read()).items).toEqual(rows));
  }

  test.each([
    ['grouped', 1500],
    ['tagged', 3000],
    ['feed', 500, ['kind', 'id']],
    ['byName', 1500],
  ])('a cursor page is one statement that reads few rows: %s', async (name, most, key) => {
    const query = queries[name];
    const { nextCursor: after } = await new CursorPaginator(query(), { key, perPage: 2000 }).page();
    const read = () => new CursorPaginator(query(), { key }).page({ after });
    const [statement, ...others] = await sentFor(read, query().offset(2000).limit(10));
    expect(others).toEqual([]);
    if (engine !== 'sqlite')
      return expect(await rowsRead[engine](db, statement)).toBeLessThan(most);
    for (const step of await tableSteps(db, statement))
      expect(step).toMatch(/^SEARCH (?!.*AUTOMATIC)/);
  });

  test.each([
    ['grouped', 1],
    ['author', 300],
    ['subquery', 300],
  ])('a numbered page works for its own rows alone: %s', async (name, number) => {
    const offset = (number - 1) * 10;
    const read = () => new LazyPaginator(queries[name]()).page(number);
    const [statement, ...others] = await sentFor(read, queries[name]().offset(offset).limit(10));
    expect(others).toEqual([]);
    expect(statement.sql).toMatch(
      /\(select .p.\..id. from .pagewise_posts. as .p. order by|\(select .id. from/,
    );
    if (engine !== 'sqlite')
      return expect(await rowsRead[engine](db, statement)).toBeLessThan(offset + 300);
    const scans = (await tableSteps(db, statement)).filter((step) => step.startsWith('SCAN'));
    expect(scans).toEqual([expect.stringContaining('COVERING INDEX pagewise_posts_at_id')]);
  });

  test.each(['grouped', 'author'])('a count leaves the join out: %s', async (name) => {
    const count = async () => expect(await new Paginator(queries[name]()).count()).toBe(30_000);
    const { sql } = (await sentBy(count)).at(-1);
    expect(sql.replace(/["`]/g, '')).toBe('select count(*) as pagewise0 from pagewise_posts as p');
  });

  const lists = cliffs(bench);
  test.each(Object.keys(lists))(
    'no more work than the plain query, or thrice that by hand: %s',
    async (name) => {
      const races = await listRaces(bench, name, { pages: [1, 50], ...lists[name] });
      for (const { name: page, contenders, against, work, workTarget } of races) {
        expect(ids(await contenders.pagewise()), page).toEqual(ids(await contenders[against]()));
        if (engine === 'sqlite') continue;
        const ratioBy = async (chosen) => {
          measure = chosen;
          return (await work.pagewise()) / (await work[against]());
        };
        // Tables this small fill so few buffers that a scan looks cheap by those. Then the rows decide.
        let ratio = await ratioBy(workOf);
        if (ratio > workTarget)
          ratio = await ratioBy((_, statement) => rowsRead[engine](db, statement));
        expect(ratio, `${page}, ${against}`).toBeLessThanOrEqual(workTarget);
      }
    },
  );

  test.runIf(engine !== 'sqlite')(
    'newest posts, then their comments, reads about a page',
    async () => {
      const name = 'newest posts, then their comments';
      for (const { work } of await listRaces(bench, name, { ...lists[name], pages: [1] })) {
        expect(await work.pagewise()).toBeLessThan(1500);
      }
    },
  );

  test('a new pool makes two look-ups at most, for any number of tables', async () => {
    const cold = cliffs({ ...bench, db: connect() });
    for (const name of ['a long run of ties, with joins', 'a filtered left join, distinct']) {
      const events = [];
      await new Paginator(cold[name].source(), { onStatement: (one) => events.push(one) }).page(1);
      expect(events.filter(({ purpose }) => purpose === 'look-up')).toSatisfy(
        ({ length }) => length === 1 || length === 2,
      );
    }
  });

  test("DISTINCT's other columns are not sorted by, once the primary key is among them", async () => {
    const { source } = lists['distinct of 80 columns'];
    const [{ sql }] = (await new CursorPaginator(source()).explain()).statements;
    expect(sql.length).toBeLessThan(source().toString().length * 1.5);
  });

  test('a join that keeps few rows is left to the planner', async () => {
    const [statement, ...others] = await sentFor(
      () => new LazyPaginator(queries.rare()).page(1),
      queries.rare(),
    );
    expect([/pagewise_keys|any\(array/.test(statement.sql), others]).toEqual([false, []]);
  });
});
