import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { Model } from 'objection';
import { EmptyPage, InvalidOption } from 'pagewise';
import { fromKysely } from 'pagewise/kysely';
import { fromObjection } from 'pagewise/objection';
import { paginate } from 'pagewise/web';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import recorded from '../fixtures/bookmarks.json';
import { onEngines } from '../support/databases.js';
import { collect, follow, ids, itemsOf, range, SECRET } from '../support/oracle.js';
import { createNumbers, createTables } from '../support/tables.js';
import { LOW, paginatorsWith } from '../support/tuning.js';

// Small tables take the paths that are meant for far pages, as well as the others.
const { LazyPaginator, Paginator } = paginatorsWith({ ...LOW, deepOffset: 6 });

class Person extends Model {
  static tableName = 'people';
}

function setClock(time: string) {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });
  onTestFinished(() => vi.useRealTimers());
}

onEngines(({ db, engine, connectKysely, sentBy }) => {
  beforeAll(async () => {
    await createTables(db);
    await db.raw('create index teams_city on teams (city)');
    await createNumbers(db, 'fifty', 50);
  });
  const kysely = connectKysely();
  const fifty = (options = {}, query = db('fifty')) =>
    new Paginator(query, { perPage: 5, bookmarks: true, ...options });

  const SOURCES = {
    'NULLs at the end': () => db('people').orderBy('age', 'asc', 'last'),
    'mixed directions': () => db('people').orderBy('team_id', 'desc').orderBy('age'),
    'a join': () =>
      db('people').join('teams', 'teams.id', 'team_id').select('people.*').orderBy('city'),
    'a count for each row': () =>
      db('people as p')
        .leftJoin('sales', 'car_id', 'p.id')
        .select('p.id')
        .count('sales.id as n')
        .groupBy('p.id')
        .orderBy('p.age')
        .orderBy('p.account', 'desc'),
    'a union': () =>
      db('people').select('id', 'age').union(db('sales').select('id', 'amount')).orderBy('age'),
    'its own limit': () => db('people').orderBy('age').limit(11).offset(1),
    Objection: () => fromObjection(Person.query(db).orderBy('age')),
    Kysely: () =>
      fromKysely(kysely.selectFrom('people').selectAll().orderBy('age', 'desc'), kysely),
  };

  test.each(Object.keys(SOURCES))(
    'with no writes, each page equals the plain one from any bookmark: %s',
    async (name) => {
      const sizes = fc.record({
        perPage: fc.integer({ min: 1, max: 4 }),
        firstPageSize: fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
        orphans: fc.nat(2),
      });
      const property = fc.asyncProperty(
        fc.constantFrom(LazyPaginator, Paginator),
        sizes,
        fc.nat(),
        async (Kind, options, pick) => {
          const plain = await collect(new Kind(SOURCES[name](), options));
          const marked = () => new Kind(SOURCES[name](), { ...options, bookmarks: true });
          const { bookmark: near } = await marked().page((pick % plain.length) + 1);
          for (const expected of plain) {
            const { bookmark, ...page } = await marked().page(expected.number, { near });
            expect([page, typeof bookmark]).toEqual([{ ...expected }, 'string']);
          }
          for (const past of [1, 2])
            await expect(marked().page(plain.length + past, { near })).rejects.toThrow(EmptyPage);
        },
      );
      await fc.assert(property, { seed: 16, numRuns: 10 });
    },
  );

  test('under writes, next and previous never repeat or skip a standing row', async () => {
    await db.raw('create table busy (id integer primary key, v integer)');
    const value = fc.option(fc.nat(3), { freq: 4 });
    const scenario = fc.record({
      Kind: fc.constantFrom(LazyPaginator, Paginator),
      standing: fc.array(value, { minLength: 8, maxLength: 14 }),
      passing: fc.array(value, { minLength: 8, maxLength: 20 }),
      orphans: fc.nat(2),
    });
    const property = fc.asyncProperty(scenario, async ({ Kind, standing, passing, orphans }) => {
      await db('busy').delete();
      await db('busy').insert(standing.map((v, at) => ({ id: at * 2, v })));
      const query = db('busy').orderBy('v', 'desc');
      const expected = ids(await query.clone().orderBy('id', 'desc'));
      const standingIn = (pages) => ids(itemsOf(pages)).filter((id) => id % 2 === 0);

      let step = 0;
      async function visit(link) {
        await db('busy').whereRaw('id % 2 = 1').delete();
        await db.batchInsert(
          'busy',
          range(0, 2).map((at) => ({
            id: ++step * 2 + 1,
            v: passing[(step + at) % passing.length],
          })),
        );
        const paginator = new Kind(query, { perPage: 2, orphans, bookmarks: true });
        // The rows that were next may all be gone.
        return paginate(link.url, paginator, { outOfRange: 'throw' }).catch((error) => {
          expect(error).toBeInstanceOf(EmptyPage);
          return { items: [], links: {} };
        });
      }
      const forward = await follow(
        visit({ url: '/' }),
        ({ links }) => links.next && visit(links.next),
      );
      expect(standingIn(forward)).toEqual(expected);

      // Page 1 is the true start, and so is a page that has no rows left before it.
      const goesBack = ({ page, items }) => page.number > 2 && !ids(items).includes(expected[0]);
      const back = await follow(
        forward.findLast(({ page }) => page),
        (view) => goesBack(view) && visit(view.links.previous),
      );
      const seen = standingIn(back.reverse());
      expect(seen).toEqual(expected.slice(expected.length - seen.length));
    });
    await fc.assert(property, { seed: 17, numRuns: 20 });
  });

  test('a counted page reached by its link is one statement, with no offset', async () => {
    const { links } = await paginate('/?page=7&tag=a', fifty());
    for (const [link, first] of [
      [links.next, 36],
      [links.previous, 26],
    ]) {
      const sent = await sentBy(async () => {
        expect((await paginate(link.url, fifty())).page).toMatchObject({
          startIndex: first,
          count: 50,
          items: range(first, first + 4).map((id) => ({ id })),
        });
      });
      expect(sent.map(({ sql }) => /offset|count\(/.test(sql))).toEqual([false]);
    }
  });

  test('links carry the bookmark where it helps, and the current and first ones never', async () => {
    const { links, page } = await paginate(
      (await paginate('/?p=6&tag=a', fifty(), { param: 'p' })).links.next.url,
      fifty(),
      { param: 'p' },
    );
    expect(links.next.url).toBe(`/?p=8&p-near=${page.bookmark}&tag=a`);
    expect([links.first, links.at(2), links.current].map(({ url }) => url)).toEqual([
      '/?tag=a',
      '/?p=2&tag=a',
      '/?p=7&tag=a',
    ]);

    const plain = await paginate('/?page=6&page-near=x', fifty({ bookmarks: false }));
    expect([plain.links.next.url, 'bookmark' in plain.page]).toEqual([
      '/?page=7&page-near=x',
      false,
    ]);
  });

  test('the count is reused for `countFor` seconds, and never decides which rows can be reached', async () => {
    await createNumbers(db, 'growing', 10);
    const read = (number, near?, options?) => fifty(options, db('growing')).page(number, { near });
    setClock('2026-03-08T10:00:00Z');
    const { bookmark } = await read(1);
    await db('growing').insert(range(11, 20).map((id) => ({ id })));

    vi.setSystemTime('2026-03-08T10:00:59Z');
    const second = await read(2, bookmark);
    expect(second).toMatchObject({ count: 10, numPages: 2, hasNext: true });
    expect(ids(await read(4, second.bookmark))).toEqual(range(16, 20));
    expect((await read(2, bookmark, { bookmarks: { countFor: 30 } })).count).toBe(20);
    expect((await read(2, bookmark, { count: { cap: 15 } })).count).toBe(15);
    expect((await read(2, bookmark, { count: () => 99 })).count).toBe(99);

    vi.setSystemTime('2026-03-08T10:01:01Z');
    expect((await read(3, second.bookmark)).count).toBe(20);
  });

  test('a bookmark that is damaged, foreign, too long or for another size is ignored', async () => {
    const own = (await fifty().page(4)).bookmark;
    const others = [
      fifty({}, db('fifty').where('id', '>', 3)),
      fifty({}, db('fifty').orderBy('id', 'desc')),
      fifty({ perPage: 6 }),
      fifty({ firstPageSize: 2 }),
      fifty({ scope: 'other' }),
      fifty({ secret: SECRET }),
    ];
    const foreign = await Promise.all(others.map(async (other) => (await other.page(4)).bookmark));
    for (const near of [
      ...foreign,
      own.slice(0, -1),
      `${own}A`,
      'C'.repeat(1e6),
      '',
      null,
      7,
      [own],
    ]) {
      const sent = await sentBy(async () => {
        expect(await fifty().getPage(5, { near })).toMatchObject({
          count: 50,
          items: range(21, 25).map((id) => ({ id })),
        });
      });
      expect(sent[0].sql).toContain('count(*)');
    }
  });

  test('a forged one misleads only its own page, and a sealed one shows nothing', async () => {
    const [type, nulls] = engine === 'postgres' ? ['t', 'last'] : ['i', 'first'];
    const { sql } = db('fifty').toSQL();
    // As docs/bookmarks.md says, with none of the library's code.
    function forge(payload) {
      const context = JSON.stringify([
        'bookmark',
        `fifty: id asc nulls ${nulls}`,
        '',
        `${sql}[]`,
        5,
        5,
        0,
      ]);
      const body = Buffer.from(JSON.stringify(payload)).toString('base64url');
      return `C${createHash('sha256')
        .update(context + body)
        .digest('base64url')
        .slice(0, 10)}${body}`;
    }
    const paginator = fifty();
    const near = forge([2, [`${type}1`], [`${type}40`], [7, 'exact', Date.now() / 1000, 'exact']]);
    expect(await paginator.page(3, { near })).toMatchObject({
      count: 7,
      items: range(41, 45).map((id) => ({ id })),
    });
    expect(await paginator.page(3)).toMatchObject({
      count: 50,
      items: range(11, 15).map((id) => ({ id })),
    });

    const misfits = [
      [2, [], []],
      [2, ['t1', 't2'], ['t1', 't2']],
      [2, ['d1.5'], ['d1.5']],
      [-1, ['t1'], ['t1']],
      { number: 2 },
    ];
    for (const payload of engine === 'mysql' ? misfits.toSpliced(2, 1) : misfits) {
      expect(ids(await fifty().page(3, { near: forge(payload) }))).toEqual(range(11, 15));
    }
    const { bookmark } = await fifty({ secret: SECRET }).page(2);
    expect(Buffer.from(bookmark.slice(1), 'base64url').toString('latin1')).not.toContain('exact');
  });

  test('a query that cannot seek pages as before', async () => {
    await db.raw('create table essays (id integer primary key, body text)');
    await db('essays').insert(range(1, 3).map((id) => ({ id, body: String(id).repeat(900) })));
    for (const query of [db('adults').orderBy('age'), db('essays').orderBy('body'), range(1, 3)]) {
      const expected = await new Paginator(query, { perPage: 2 }).page(2);
      const page = await new Paginator(query, { perPage: 2, bookmarks: true }).page(2, {
        near: 'C',
      });
      expect({ ...page }).toEqual({ ...expected, bookmark: null });
    }
  });

  test('the pages of an iteration have bookmarks', async () => {
    const pages = await collect(fifty());
    expect(ids(await fifty().page(4, { near: pages[2].bookmark }))).toEqual(range(16, 20));
    expect(pages.map(({ bookmark }) => bookmark[0]).join('')).toBe('C'.repeat(10));
  });

  test.each(['unsealed', 'sealed'])('a stored bookmark opens: %s', async (kind) => {
    const query = () => db('people').select('id').where('id', '>', 0).orderBy('name', 'desc');
    const options = { perPage: 2, ...(kind === 'sealed' && { secret: SECRET, scope: 'user 7' }) };
    setClock('2026-12-19T12:00:00Z');
    const sent = await sentBy(async () => {
      const page = await fifty(options, query()).page(4, { near: recorded[engine][kind] });
      expect(page).toMatchObject({ count: 13, items: [{ id: 6 }, { id: 4 }] });
    });
    expect(sent.filter(({ sql }) => /offset|count\(\*\) as/.test(sql))).toEqual([]);
  });
});

test('a secret or a scope needs the option, and the option is checked', () => {
  for (const options of [
    { secret: SECRET },
    { scope: 'a' },
    { bookmarks: 1 },
    { bookmarks: { countFor: -1 } },
    { bookmarks: { for: 1 } },
  ]) {
    expect(() => new LazyPaginator([], options)).toThrow(InvalidOption);
  }
});
