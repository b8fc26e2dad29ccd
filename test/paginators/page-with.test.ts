import fc from 'fast-check';
import { Model } from 'objection';
import {
  CursorPaginator,
  EmptyPage,
  InvalidOption,
  LazyPaginator,
  Paginator,
  UnsupportedQuery,
} from 'pagewise';
import { fromKysely } from 'pagewise/kysely';
import { fromObjection } from 'pagewise/objection';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { onEngines } from '../support/databases.js';
import { CONVERTING_DRIVERS } from '../support/drivers.js';
import { ids, range, SECRET } from '../support/oracle.js';
import { createTables } from '../support/tables.js';

const KINDS = [LazyPaginator, Paginator, CursorPaginator];

class Person extends Model {
  static tableName = 'people';
}

/** Each paginator's page for these values, against the unpaged rows. `at` is the row's index. */
async function expectPagesWith(source, values, rows, at, { orphans, firstPageSize, ...options }) {
  for (const Kind of [LazyPaginator, Paginator]) {
    const make = () => new Kind(source(), { ...options, orphans, firstPageSize });
    const page = await make().pageWith(values);
    expect(page).toEqual(await make().page(page.number));
    expect(page.items[at - page.startIndex + 1]).toEqual(rows[at]);
  }

  const make = () => new CursorPaginator(source(), options);
  const page = await make().pageWith(values);
  const { perPage } = options;
  const start = Math.max(0, Math.min(at - Math.floor((perPage - 1) / 2), rows.length - perPage));
  const end = Math.min(rows.length, start + perPage);
  expect(page).toMatchObject({
    items: rows.slice(start, end),
    hasPrevious: start > 0,
    hasNext: end < rows.length,
  });
  expect((await make().page({ after: page.endCursor })).items).toEqual(
    rows.slice(end, end + perPage),
  );
  expect((await make().page({ before: page.startCursor })).items).toEqual(
    rows.slice(Math.max(0, start - perPage), start),
  );
  expect([page.previousCursor ?? page.startCursor, page.nextCursor ?? page.endCursor]).toEqual([
    page.startCursor,
    page.endCursor,
  ]);
}

const sizes = fc.record({
  perPage: fc.integer({ min: 1, max: 6 }),
  firstPageSize: fc.option(fc.integer({ min: 1, max: 6 }), { nil: undefined }),
  orphans: fc.nat(3),
});

onEngines((database) => {
  const { db, engine, canRun, connectKysely } = database;
  beforeAll(() => createTables(db));
  const kysely = connectKysely();
  const people = () => db('people').orderBy('age', 'desc');
  const older = (age) => db('people').select('id', 'age').where('age', '>', age);

  /** The query, its tie-break, the columns to ask by with their names in a row, and its key. */
  const QUERIES = {
    'one table': [
      people,
      'id desc',
      { id: 'id', account: 'account', age: 'age', team_id: 'team_id' },
    ],
    'mixed directions': [
      () => db('people').orderBy('account').orderBy('age', 'desc'),
      'id desc',
      { name: 'name' },
    ],
    'a join': [
      () =>
        db('people as p')
          .join('teams as t', 't.id', 'team_id')
          .select('p.id', 't.name as team')
          .orderBy('t.city'),
      'p.id, t.id',
      { 'p.id': 'id', team: 'team' },
    ],
    'a count for each row': [
      () =>
        db('people as p')
          .leftJoin('sales', 'car_id', 'p.id')
          .select('p.id', 'p.age')
          .count('sales.id as n')
          .groupBy('p.id')
          .orderBy('p.age'),
      'p.id',
      { 'p.id': 'id', 'p.age': 'age', n: 'n' },
    ],
    groups: [
      () => db('people').select('age').max('id as top').groupBy('age').orderBy('age'),
      '1',
      { age: 'age', top: 'top' },
    ],
    distinct: [
      () => db('people').distinct('account', 'age').orderBy('age'),
      'account',
      { account: 'account', age: 'age' },
    ],
    'a union': [
      () => older(45).unionAll(db('people').select('id', 'age').whereNull('age')).orderBy('age'),
      'id',
      { id: 'id', age: 'age' },
      'id',
    ],
    'its own limit': [
      () => db('people').orderBy(['age', 'id']).limit(7).offset(2),
      '1',
      { id: 'id', account: 'account' },
    ],
    'a window': [
      () => db('people').select('id').rowNumber('place', 'name').orderBy('age'),
      'id',
      { id: 'id', place: 'place' },
    ],
    'one row': [() => db('people').max('id as top'), '1', { top: 'top' }],
  };

  for (const [name, [query, ties, columns, key]] of Object.entries(QUERIES)) {
    test.runIf(canRun(query()))(
      `the page holds the first row with the values: ${name}`,
      async () => {
        const rows = await query().orderByRaw(ties);
        const asked = fc.subarray(Object.keys(columns), { minLength: 1 });
        const property = fc.asyncProperty(
          fc.constantFrom(...rows),
          asked,
          sizes,
          async (row, names, options) => {
            const values = Object.fromEntries(
              names.map((column) => [column, row[columns[column]]]),
            );
            const at = rows.findIndex((other) =>
              names.every((column) => other[columns[column]] === values[column]),
            );
            await expectPagesWith(query, values, rows, at, { ...options, key });
          },
        );
        await fc.assert(property, { seed: 13, numRuns: 12 });
      },
    );
  }

  test('the page is right after writes, with one paginator throughout', async () => {
    await db.raw('create table chat (id integer primary key, v integer)');
    const query = db('chat').orderBy('v');
    const paginators = KINDS.map((Kind) => new Kind(query, { perPage: 3 }));
    let id = 0;
    const property = fc.asyncProperty(fc.option(fc.nat(3)), fc.nat(20), async (v, gone) => {
      await db('chat').where('id', gone).delete();
      await db('chat').insert({ id: ++id, v });
      const at = ids(await query.clone().orderBy('id')).indexOf(id);
      const pages = await Promise.all(paginators.map((paginator) => paginator.pageWith({ id })));
      for (const page of pages) expect(ids(page)).toContain(id);
      for (const page of pages.slice(0, 2)) expect(page.number).toBe(Math.floor(at / 3) + 1);
    });
    await fc.assert(property, { seed: 14, numRuns: 25 });
  });

  const SOURCES = {
    Knex: () => db('people').where('id', '<', 13).orderBy('age', 'desc'),
    Objection: () => fromObjection(Person.query(db).where('id', '<', 13).orderBy('age', 'desc')),
    Kysely: (on = kysely) =>
      fromKysely(
        on.selectFrom('people').selectAll().where('id', '<', 13).orderBy('age', 'desc'),
        on,
      ),
  };
  if (engine === 'postgres') {
    const converting = CONVERTING_DRIVERS['postgres.js 3'](database);
    SOURCES['postgres.js'] = () => SOURCES.Kysely(converting);
  }

  describe.each(Object.keys(SOURCES))('%s', (name) => {
    const source = () => SOURCES[name]();

    test('a number may come as a query string has it', async () => {
      for (const Kind of KINDS) {
        for (const id of [5, '5', 5n])
          expect(ids(await new Kind(source(), { perPage: 2 }).pageWith({ id }))).toContain(5);
        expect(
          ids(await new Kind(source(), { perPage: 1 }).pageWith({ surname: '山田', id: 8 })),
        ).toEqual([8]);
      }
    });

    test('a row that is missing, outside the query or of no such type gives one EmptyPage', async () => {
      const values = [
        99,
        13,
        'abc',
        '5abc',
        '',
        5.5,
        '9'.repeat(30),
        Number.NaN,
        '\0',
        "5' or '1",
        undefined,
        [5],
        { id: 5 },
        null,
      ];
      const asked = [...values.map((id) => ({ id })), { name: 0 }, { id: 5, account: 1 }];
      for (const Kind of KINDS) {
        for (const match of asked) {
          const error = await new Kind(source()).pageWith(match).catch((thrown) => thrown);
          expect(error, String(Object.values(match))).toBeInstanceOf(EmptyPage);
          expect(error.message).toBe('The requested item is not in this list.');
        }
      }
    });
  });

  test('a hidden row gives that EmptyPage too, and the page is filled around the others', async () => {
    const transform = vi.fn((rows) => rows);
    const filter = (rows) => rows.filter(({ id }) => id % 3 === 0);
    const paginator = new CursorPaginator(db('people'), {
      perPage: 3,
      filter,
      transform,
      secret: SECRET,
    });
    await expect(paginator.pageWith({ id: 4 })).rejects.toThrow(
      'The requested item is not in this list.',
    );
    expect(await paginator.pageWith({ id: 9 })).toMatchObject({
      hasPrevious: true,
      hasNext: false,
    });
    expect(transform.mock.calls.map(([rows]) => ids(rows))).toEqual([[6, 9, 12]]);
    // The first two rows of this account are hidden.
    expect(ids(await paginator.pageWith({ account: 1 }))).toEqual([3, 6, 9]);
  });

  test('a date is found as the driver gives it', async () => {
    const [row] = await db('sales').where('id', 2);
    const page = await new CursorPaginator(db('sales'), { perPage: 1 }).pageWith({
      made_at: row.made_at,
    });
    expect(ids(page)).toEqual([2]);
  });

  test('what cannot be answered is refused, with the way out', async () => {
    const distinct = new Paginator(db('people').distinct('age'));
    await expect(distinct.pageWith({ id: 1 })).rejects.toThrow(/one that the query selects/);
    await expect(new Paginator(db('adults').orderBy('age')).pageWith({ id: 1 })).rejects.toThrow(
      /Pass `key`/,
    );
  });
});

test('an array is matched by property', async () => {
  const rows = range(1, 13).map((id) => ({ id, part: id % 4 }));
  const property = fc.asyncProperty(fc.nat(12), sizes, async (at, options) => {
    await expectPagesWith(() => rows, { id: String(at + 1) }, rows, at, options);
    await expectPagesWith(() => rows, { part: rows[at].part }, rows, at % 4, options);
  });
  await fc.assert(property, { seed: 15, numRuns: 100 });
  await expect(new Paginator([1, null]).pageWith({ id: 1 })).rejects.toThrow(EmptyPage);
});

test.each(KINDS)(
  '$name refuses a custom source, and an argument that names no column',
  async (Kind) => {
    const custom = new Kind({ slice: () => [], count: () => 0 });
    await expect(custom.pageWith({ id: 1 })).rejects.toThrow(UnsupportedQuery);
    for (const values of [25, {}, undefined, [1]]) {
      await expect(new Kind([]).pageWith(values)).rejects.toThrow(InvalidOption);
    }
  },
);
