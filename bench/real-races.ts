import { CursorPaginator } from 'pagewise';
import type { Bench } from './databases.js';
import { bare, counted, knexPaginate, lazy, PER_PAGE } from './numbered-races.js';
import type { Race } from './race.js';

/** Ours may take twice as long as the best SQL that we know, and half a millisecond more. */
const BY_HAND = { against: 'by hand', target: 2, allowanceMs: 0.5 };
const NEWEST = 'p.at desc, p.id desc';
const TAGS = ['tag1', 'tag2', 'tag3'];
const LIMIT = PER_PAGE + 1;

/** The lists that services really page, built anew by each call. */
export function realQueries({ db }: Bench) {
  const posts = () => db({ p: 'pagewise_posts' }).select('p.*');
  const newest = () => posts().orderByRaw(NEWEST);
  const tagged = (tags: string[]) =>
    newest().distinct().join({ t: 'pagewise_tags' }, 't.post_id', 'p.id').whereIn('t.tag', tags);
  const counting = (query) =>
    query
      .leftJoin({ c: 'pagewise_comments' }, 'c.post_id', 'p.id')
      .count('c.id as comments')
      .groupBy('p.id');
  return {
    grouped: () => counting(newest()),
    author: () => newest().leftJoin({ u: 'pagewise_users' }, 'u.id', 'p.user_id').select('u.name'),
    subquery: () => newest().select(db.raw(`${COMMENTS} as comments`)),
    tagged: () => tagged(TAGS),
    rare: () => tagged(['rare']),
    feed: (only?: number) =>
      db('pagewise_posts')
        .where(only ? { id: only } : {})
        .select(db.raw("'post' as kind, id, at"))
        .unionAll(
          db('pagewise_comments')
            .where(only ? { id: 0 } : {})
            .select(db.raw("'comment', id, at")),
        )
        .orderBy('at', 'desc'),
    byName: () =>
      posts()
        .join({ u: 'pagewise_users' }, 'u.id', 'p.user_id')
        .select('u.name')
        .orderBy(['u.name', 'p.id']),
    unindexed: () => posts().orderBy(['p.views', 'p.id']),
    groupedUnindexed: () => counting(posts().orderBy(['p.views', 'p.id'])),
  };
}

const COMMENTS = '(select count(*) from pagewise_comments c where c.post_id = p.id)';

/** The page after the post in the middle of a query, and that post. */
async function midway({ db }: Bench, query, key?: string[]) {
  const { count } = await db.from(query().clearOrder().as('q')).count('* as count').first();
  const rows = await query()
    .offset(count >> 1)
    .limit(100);
  const row = rows.find(({ kind }) => kind !== 'comment');
  // A cursor is tied to the order and not to the WHERE, so a query for one row can make it.
  const one = key ? query(row.id) : query().where('p.id', row.id);
  const after = (await new CursorPaginator(one, { key }).page()).cursorAt(0);
  const read = async () =>
    (await new CursorPaginator(query(), { key, perPage: PER_PAGE }).page({ after })).items;
  return { read, row };
}

/** Ours alone, for the cases whose time should not grow with the table. */
async function flatCases(bench: Bench) {
  const queries = realQueries(bench);
  return {
    'grouped, lazy page 1': { read: lazy(queries.grouped, 1) },
    'grouped, cursor': await midway(bench, queries.grouped),
    'distinct by tag, cursor': await midway(bench, queries.tagged),
    'union all, cursor': await midway(bench, queries.feed, ['kind', 'id']),
    "by the author's name, cursor": await midway(bench, queries.byName),
  };
}

export async function realRaces(bench: Bench): Promise<Race[]> {
  const { db, engine, rows } = bench;
  const queries = realQueries(bench);
  const flat = await flatCases(bench);
  const byHand =
    (sql: string, values: unknown[] = []) =>
    async () =>
      (await db.select(db.raw(sql, values))).slice(0, PER_PAGE);

  /** The rows before or after a pair of values, as each planner seeks best. */
  const past = (operator: string, [a, b]: string[], [x, y]: unknown[]): [string, unknown[]] =>
    engine === 'mysql'
      ? [`(${a} ${operator} ? or ${a} = ? and ${b} ${operator} ?)`, [x, x, y]]
      : [`(${a}, ${b}) ${operator} (?, ?)`, [x, y]];
  const older = (name: string) =>
    past('<', ['p.at', 'p.id'], [flat[name].row.at, flat[name].row.id]);
  const atOffset = (list: string, joins: string, number: number) =>
    byHand(
      `${list} from (select id from pagewise_posts p order by ${NEWEST} limit ${LIMIT} offset ${(number - 1) * PER_PAGE}) k
       join pagewise_posts p on p.id = k.id ${joins} order by ${NEWEST}`,
    );

  const withCounts = (where: string, span: string, values?: unknown[]) =>
    byHand(
      `p.*, ${COMMENTS} as comments from pagewise_posts p ${where} order by ${NEWEST} ${span}`,
      values,
    );
  const [groupedSeek, groupedValues] = older('grouped, cursor');
  const secondPage = withCounts('', `limit ${PER_PAGE} offset ${PER_PAGE}`);

  const [taggedSeek, taggedValues] = older('distinct by tag, cursor');
  const hasTag = 'select 1 from pagewise_tags t where t.post_id = p.id and t.tag in (?, ?, ?)';
  const probe = engine === 'mysql' ? `(${hasTag} limit 1)` : `exists (${hasTag})`;

  // No two rows of the feed have one time.
  const { at } = flat['union all, cursor'].row;
  const branch = (kind: string) =>
    `select * from (select '${kind}' as kind, id, at from pagewise_${kind}s where at < ? order by at desc limit ${LIMIT}) ${kind}s`;

  const author = flat["by the author's name, cursor"].row;
  const [nameSeek, nameValues] = past('>', ['u.name', 'p.id'], [author.name, author.id]);
  // MariaDB would sort the whole join. By hand we know that each user has posts.
  const authors =
    engine === 'mysql'
      ? `(select * from pagewise_users where name >= ? order by name limit ${LIMIT})`
      : 'pagewise_users';

  const deep = Math.ceil(rows / 200);
  const hand = {
    'grouped, lazy page 1': withCounts('', `limit ${LIMIT}`),
    'grouped, cursor': withCounts(`where ${groupedSeek}`, `limit ${LIMIT}`, groupedValues),
    'distinct by tag, cursor': byHand(
      `p.* from pagewise_posts p where ${taggedSeek} and ${probe} order by ${NEWEST} limit ${LIMIT}`,
      [...taggedValues, ...TAGS],
    ),
    'union all, cursor': byHand(
      `* from (${branch('post')} union all ${branch('comment')}) feed order by at desc limit ${LIMIT}`,
      [at, at],
    ),
    "by the author's name, cursor": byHand(
      `p.*, u.name from ${authors} u join pagewise_posts p on p.user_id = u.id
       where u.name >= ? and ${nameSeek} order by u.name, p.id limit ${LIMIT}`,
      [...(engine === 'mysql' ? [author.name] : []), author.name, ...nameValues],
    ),
  };
  const cases: [name: string, pagewise, byHand, knexPaginate?][] = [
    ...Object.keys(hand).map((name) => [
      name,
      flat[name].read,
      hand[name],
      name.includes('lazy') && knexPaginate(queries.grouped, 1, false),
    ]),
    [
      'grouped, counted page 2',
      counted(queries.grouped, 2),
      () => db('pagewise_posts').count().then(secondPage),
      knexPaginate(queries.grouped, 2, true),
    ],
    [
      `left join, lazy page ${deep}`,
      lazy(queries.author, deep),
      atOffset('p.*, u.name', 'left join pagewise_users u on u.id = p.user_id', deep),
      knexPaginate(queries.author, deep, false),
    ],
    [
      `subquery, lazy page ${Math.min(400, deep)}`,
      lazy(queries.subquery, Math.min(400, deep)),
      atOffset(`p.*, ${COMMENTS} as comments`, '', Math.min(400, deep)),
      knexPaginate(queries.subquery, Math.min(400, deep), false),
    ],
  ];

  const unindexed = await midway(bench, queries.unindexed);
  const [viewsSeek, viewsValues] = past(
    '>',
    ['p.views', 'p.id'],
    [unindexed.row.views, unindexed.row.id],
  );
  const cannotWin = {
    'no index, lazy page 1': [lazy(queries.unindexed, 1), queries.unindexed],
    'no index, grouped, lazy page 1': [lazy(queries.groupedUnindexed, 1), queries.groupedUnindexed],
    'no index, cursor': [
      unindexed.read,
      () => queries.unindexed().whereRaw(viewsSeek, viewsValues),
    ],
    'a rare tag, lazy page 1': [lazy(queries.rare, 1), queries.rare],
  };

  return [
    ...cases.flatMap(([name, pagewise, byHand, other]) => [
      { name, contenders: { pagewise, 'by hand': byHand }, ...BY_HAND },
      ...(other
        ? [{ name, contenders: { pagewise, 'knex-paginate': other }, against: 'knex-paginate' }]
        : []),
    ]),
    ...Object.entries(cannotWin).map(([name, [pagewise, plain]]) => ({
      name,
      contenders: { pagewise, 'bare Knex': bare(plain, 1) },
      against: 'bare Knex',
      target: 1.2,
    })),
  ];
}

/** Each flat case against itself on a tenth of the rows. */
export async function growthRaces(bench: Bench, tenth: Bench): Promise<Race[]> {
  const [all, fewer] = [await flatCases(bench), await flatCases(tenth)];
  return Object.keys(all).map((name) => ({
    name,
    contenders: { pagewise: all[name].read, 'a tenth': fewer[name].read },
    against: 'a tenth',
    againstOtherRows: true,
    target: 1.5,
  }));
}
