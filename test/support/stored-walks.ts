import { fromObjection } from 'pagewise/objection';
import { fromTypeorm } from 'pagewise/typeorm';
import { afterAll, beforeAll } from 'vitest';
import { BLOG_ENTITIES, createBlog, Post } from './blog.js';
import { BUILDERS } from './builders.js';
import type { TestDatabase } from './databases.js';
import { createTables } from './tables.js';
import { dataSourceFor } from './typeorm.js';

const WITH_USER = 'from posts p left join users u on u.id = p.user_id';
const WITH_COMMENTS = 'from posts p left join comments c on c.post_id = p.id';

/** Each is the text after `select`. */
const TEXTS = {
  'a to-one join': `p.id, u.name ${WITH_USER} order by p.day desc`,
  'a to-one join, by its column': `p.id ${WITH_USER} order by name`,
  'a star over a join, by a bare name': `u.*, p.title ${WITH_USER} order by name, title`,
  'a to-one join between two others': `p.id, c.id as comment ${WITH_USER} join comments c on c.post_id = p.id order by p.day`,
  'a join that starts from its to-one side':
    'p.id from users u join posts p on p.user_id = u.id order by p.day',
  'a join on a unique constraint':
    'p.id from posts p left join likes l on l.post_id = p.id and l.user_id = 1 order by p.day',
  'a join in WHERE': 'p.id from posts p, users u where u.id = p.user_id order by p.day',
  'a join with USING':
    'post_id, tag_id, lang from post_tags join translations using (post_id) order by post_id',
  'a join to a subquery':
    'p.id, n from posts p join (select post_id, count(*) as n from comments group by post_id) s on s.post_id = p.id order by n',
  'a subquery of a join': `* from (select p.id, u.id as author, p.day ${WITH_USER}) s order by day`,
  'groups with a count': `p.id, count(c.id) as n ${WITH_COMMENTS} group by p.id order by p.day desc`,
  'groups whose key comes last': `p.id, max(c.at) as at ${WITH_COMMENTS} group by p.title, p.pinned, p.id order by p.pinned`,
  'groups by ordinal': 'day, pinned, min(id) as id from posts group by 1, 2 order by 3',
  'distinct columns whose key comes first': `distinct p.id, p.title, p.day ${WITH_COMMENTS} order by p.day`,
  'distinct columns whose key comes last': `distinct p.title, p.day, p.id ${WITH_COMMENTS} order by p.day`,
  'a union': 'id, day from posts union select id, stars from comments where id < 9 order by day',
  'a union by ordinal': 'id + 1, day from posts union select id, boss from users order by 2 desc',
  'a union of stars': '* from post_tags where tag_id = 1 union select id, day from posts',
  'a constant and an expression': `id, 1 as one from posts order by one, coalesce(day, 9) - pinned desc`,
};

const COUNTED = '(select count(*) from comments x where x.post_id = p.id)';

function onTypeorm(orm) {
  const posts = () => orm.createQueryBuilder('Post', 'p');
  const withComments = () => posts().leftJoinAndSelect('p.comments', 'c');
  const inEnglish = (query) =>
    query.leftJoin('p.translations', 't', 't.lang = :lang', { lang: 'en' });
  return {
    'a to-one join': () => posts().leftJoinAndSelect('p.user', 'u').orderBy('p.day'),
    parents: () => withComments().where('p.id > :id', { id: 1 }).orderBy('p.day', 'DESC'),
    'parents by a to-one join': () => withComments().leftJoin('p.user', 'u').orderBy('u.name'),
    'parents by an expression': () => withComments().orderBy('abs(p.day - 2)'),
    'parents, then their children': () =>
      withComments().orderBy('p.day', 'DESC').addOrderBy('c.at'),
    'parents by their key, then their children': () =>
      withComments().orderBy('p.id', 'DESC').addOrderBy('c.at'),
    'parents, then a subquery': () =>
      withComments().orderBy('p.pinned', 'DESC').addOrderBy(COUNTED, 'DESC').addOrderBy('p.id'),
    'a join on a bound value': () => inEnglish(posts()).orderBy('p.pinned').addOrderBy('t.words'),
    'a join on a bound value, beside children': () =>
      inEnglish(withComments()).orderBy('p.pinned').addOrderBy('t.words').addOrderBy('p.day'),
    'a value that is bound twice': () =>
      withComments().addSelect('p.day + :n', 'later').where('p.id > :n', { n: 1 }).orderBy('later'),
  };
}

function onObjection(db) {
  const joined = (relation: string) => Post.query(db).withGraphJoined(relation);
  return {
    'a to-one join': () => joined('user').orderBy('posts.day'),
    'a join that is declared to-one': () =>
      joined('like').where('like.user_id', 1).orderBy('posts.day'),
    parents: () => joined('comments').orderBy('posts.day', 'desc'),
    'parents, then their children': () => joined('comments').orderBy(['posts.day', 'comments.id']),
  };
}

/** The lists whose tokens are in fixtures/walks.json, by name. Add to them, and never change one. */
export function useStoredWalks(database: TestDatabase): Record<string, () => unknown> {
  const { db } = database;
  const orm = dataSourceFor(database, BLOG_ENTITIES, database.note);
  const builders = Object.entries(BUILDERS).map(([name, open]) => [name, open(database)]);
  beforeAll(async () => {
    await createTables(db);
    await createBlog(db);
    await orm.initialize();
    for (const [, builder] of builders) await builder.open?.();
  });
  afterAll(() => Promise.all([orm.destroy(), ...builders.map(([, { close }]) => close?.())]));

  const walks = {};
  function add(group: string, queries: object, source) {
    for (const [name, query] of Object.entries(queries))
      walks[`${group}: ${name}`] = () => source(query);
  }
  add('SQL', TEXTS, (text) => db.select(db.raw(text)));
  add('TypeORM', onTypeorm(orm), (query) => fromTypeorm(query()));
  add('Objection', onObjection(db), (query) => fromObjection(query()));
  for (const [name, builder] of builders) {
    const { alias, join, group, union } = builder.queries(builder.db);
    const queries = group ? { alias, join, group, union } : { alias, join };
    add(name, queries, (query) => builder.source(query()));
  }
  return walks;
}

/** Enough of a row to tell it from the others. */
export const labelOf = (row) =>
  Object.values(row)
    .filter((value) => typeof value !== 'object' || value === null)
    .slice(0, 3)
    .join();
