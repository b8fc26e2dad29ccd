import { CursorPaginator, LazyPaginator, Paginator } from 'pagewise';
import { beforeAll, expect, test } from 'vitest';
import { realQueries } from '../../../bench/real-races.js';
import { prepare } from '../../../examples/database.js';
import { onEngines } from '../../support/databases.js';
import { rowsRead, tableSteps } from '../../support/rows-read.js';

// That makes 30,000 posts.
const ROWS = 100_000;

onEngines(({ connect, engine, sentBy }) => {
  const db = connect({ userParams: { rows: ROWS } });
  const queries = realQueries({ db });

  beforeAll(async () => {
    await prepare(db, 'blog.js');
    for (const table of ['users', 'posts', 'comments', 'tags']) {
      await db.raw(`analyze ${engine === 'mysql' ? 'table' : ''} pagewise_${table}`);
    }
  });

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

  test('a join that keeps few rows is left to the planner', async () => {
    const [statement, ...others] = await sentFor(
      () => new LazyPaginator(queries.rare()).page(1),
      queries.rare(),
    );
    expect([/pagewise_keys|any\(array/.test(statement.sql), others]).toEqual([false, []]);
  });
});
