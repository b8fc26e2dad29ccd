import { CursorPaginator, LazyPaginator, Paginator } from 'pagewise';
import { fromSql } from 'pagewise/sql';

const secret = 'a secret for tests, long enough to be taken';
const marks = (count) => Array(count).fill('?').join(', ');
const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);

/** Each query, and its values. All but the first would outgrow D1's limits if we wrote them carelessly. */
const QUERIES = [
  ['select * from posts order by score desc', []],
  ['select * from posts order by score desc, shelf desc, title desc', []],
  ...[16, 48, 90].map((count) => [
    `select * from posts where id in (${marks(count)}) order by score desc, shelf desc`,
    upTo(count),
  ]),
  [
    `select a.id, count(*) as n from posts a join posts b on b.id = a.shelf where b.id in (${marks(60)}) group by a.id order by a.id desc`,
    upTo(60),
  ],
  [
    `${upTo(5)
      .map((n) => `select id, score from posts where id % 5 = ${n - 1}`)
      .join(' union ')} order by score desc`,
    [],
  ],
];

/** Walks a table with ties and NULLs by each paginator. `run` is the runtime's own SQLite, and `client` what `fromSql` gets. */
export async function walk(run, client = { dialect: 'sqlite', run }) {
  await run(
    'create table posts (id integer primary key, score integer, shelf integer, title text)',
    [],
  );
  await run('create index sorted on posts (score, shelf, title)', []);
  for (let id = 1; id <= 13; id++) {
    await run('insert into posts values (?, ?, ?, ?)', [
      id,
      id % 4 || null,
      id % 3 || null,
      `post ${id % 2}`,
    ]);
  }
  for (const [text, values] of QUERIES) {
    const expected = JSON.stringify(await run(`${text}, 1 desc`, values));
    const source = fromSql(client, text, values);
    for (const paginator of [
      new LazyPaginator(source, { perPage: 3 }),
      new Paginator(source, { perPage: 3 }),
      new CursorPaginator(source, { perPage: 3 }),
      new CursorPaginator(source, { perPage: 3, secret }),
    ]) {
      const rows = [];
      for await (const page of paginator) rows.push(...page);
      if (JSON.stringify(rows) !== expected)
        throw new Error(`Wrong rows of ${text}: ${JSON.stringify(rows)}`);
      const { items } = await paginator.pageWith({ id: 7 });
      if (!items.some(({ id }) => id === 7)) throw new Error(`pageWith missed its row of ${text}`);
    }
  }
}
