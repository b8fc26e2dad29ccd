import type { Knex } from 'knex';
import { Model } from 'objection';
import { EntitySchema } from 'typeorm';
import { range } from './oracle.js';

/** A small blog, full of ties and NULLs. Stored tokens rest on these rows, so never change them. */
export async function createBlog(db: Knex) {
  const statements = [
    'create table users (id integer primary key, name varchar(9), boss integer)',
    'create table posts (id integer primary key, user_id integer, day integer, pinned integer, title varchar(20))',
    'create table comments (id integer primary key, post_id integer, user_id integer, stars integer, at integer)',
    'create table tags (id integer primary key, label varchar(9))',
    'create table post_tags (post_id integer not null, tag_id integer not null, primary key (post_id, tag_id))',
    'create table likes (id integer primary key, post_id integer, user_id integer, unique (post_id, user_id))',
    'create table translations (id integer primary key, post_id integer, lang varchar(2), words integer, unique (post_id, lang))',
    'create index posts_day on posts (day, id)',
    'create index comments_post on comments (post_id)',
  ];
  for (const sql of statements) await db.raw(sql);

  const fill = (table: string, count: number, row: (n: number) => object) =>
    db(table).insert(range(1, count).map(row));
  await fill('users', 4, (id) => ({ id, name: 'baca'[id - 1], boss: id > 1 ? 1 : null }));
  await fill('posts', 12, (id) => ({
    id,
    user_id: (id * 3) % 5 || null,
    day: id % 7 ? (id * 3) % 4 : null,
    pinned: Number(id % 3 === 0),
    title: `${'Tt'[id % 2]}${(id * 5) % 7}`,
  }));
  await fill('comments', 24, (id) => ({
    id,
    post_id: (id * id + (id > 12 ? id : 0)) % 13,
    user_id: id % 5 || null,
    stars: (id * 7) % 4,
    at: id % 6 ? (id * 11) % 17 : null,
  }));
  await fill('tags', 3, (id) => ({ id, label: 'xyz'[id - 1] }));
  await fill('post_tags', 20, (n) => ({ post_id: (n % 10) + 1, tag_id: (n % 3) + 1 }));
  await fill('likes', 14, (id) => ({ id, post_id: (id % 9) + 1, user_id: (id % 2) + 1 }));
  await fill('translations', 19, (id) => ({
    id,
    post_id: (id % 11) + 1,
    lang: id > 10 ? 'de' : 'en',
    words: (id * 7) % 9,
  }));
}

const numbers = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, { type: Number, primary: name === 'id' }]));
const toOne = (target: string, name: string) => ({
  type: 'many-to-one',
  target,
  joinColumn: { name },
});
const toMany = (target: string) => ({ type: 'one-to-many', target, inverseSide: 'post' });

/** For TypeORM. */
export const BLOG_ENTITIES = [
  { name: 'User', tableName: 'users', columns: { ...numbers('id'), name: { type: String } } },
  {
    name: 'Post',
    tableName: 'posts',
    columns: { ...numbers('id', 'day', 'pinned'), title: { type: String } },
    relations: {
      user: toOne('User', 'user_id'),
      comments: toMany('Comment'),
      translations: toMany('Translation'),
    },
  },
  {
    name: 'Comment',
    tableName: 'comments',
    columns: numbers('id', 'stars', 'at'),
    relations: { post: toOne('Post', 'post_id'), user: toOne('User', 'user_id') },
  },
  {
    name: 'Translation',
    tableName: 'translations',
    columns: { ...numbers('id', 'words'), lang: { type: String } },
    relations: { post: toOne('Post', 'post_id') },
  },
].map((options) => new EntitySchema(options));

function related(relation, tableName: string, from: string, to: string) {
  const modelClass = class extends Model {
    static tableName = tableName;
  };
  return { relation, modelClass, join: { from: `posts.${from}`, to: `${tableName}.${to}` } };
}

/** For Objection. */
export class Post extends Model {
  static tableName = 'posts';
  static relationMappings = {
    user: related(Model.BelongsToOneRelation, 'users', 'user_id', 'id'),
    comments: related(Model.HasManyRelation, 'comments', 'id', 'post_id'),
    /** Only declared to be one: a post may have several. */
    like: related(Model.HasOneRelation, 'likes', 'id', 'post_id'),
  };
}
