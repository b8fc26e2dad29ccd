import { relations } from 'drizzle-orm';
import { drizzle as onSqlite } from 'drizzle-orm/better-sqlite3';
import * as my from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPg } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import * as lite from 'drizzle-orm/sqlite-core';

const ENGINES = {
  postgres: { drizzle: onPg, table: pg.pgTable, int: pg.integer, text: pg.text },
  sqlite: { drizzle: onSqlite, table: lite.sqliteTable, int: lite.integer, text: lite.text },
  mysql: { drizzle: onMysql, table: my.mysqlTable, int: my.int, text: my.text },
};

/** Drizzle on a driver, and the benchmark's tables. */
export function drizzleOn(engine: keyof typeof ENGINES, driver) {
  const { drizzle, table, int, text } = ENGINES[engine];
  const define = (name: string, integers: string, texts: string) =>
    table(
      `pagewise_${name}`,
      Object.fromEntries([
        ...integers.split(' ').map((column) => [column, int()]),
        ...texts.split(' ').map((column) => [column, text()]),
      ]),
    );
  const tables = {
    entries: define('entries', 'id score views', 'created_at status body'),
    users: define('users', 'id', 'name'),
    posts: define('posts', 'id user_id views', 'at title'),
    comments: define('comments', 'id post_id', 'at body'),
    tags: define('tags', 'post_id', 'tag'),
    repos: define('repos', 'id owner_id stars', 'updated_at deleted_at name'),
    issues: define('issues', 'id repo_id author_id assignee_id', 'state updated_at title'),
  };
  const { users, posts, comments } = tables;
  const schema = {
    ...tables,
    ofPosts: relations(posts, ({ one, many }) => ({
      author: one(users, { fields: [posts.user_id], references: [users.id] }),
      comments: many(comments),
    })),
    ofComments: relations(comments, ({ one }) => ({
      post: one(posts, { fields: [comments.post_id], references: [posts.id] }),
    })),
  };
  return { db: drizzle(driver, { schema, mode: 'default' }), ...tables };
}
