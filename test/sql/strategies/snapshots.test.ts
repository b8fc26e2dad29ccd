import { expect, test } from 'vitest';
import { mysql, postgres, sqlite } from '../../../src/sql/dialects/index.js';
import { compileOffline, planOffline, REQUESTS } from '../../support/offline.js';

const BLOG = {
  users: ['id name:text', 'primary id', 'other name'],
  posts: ['id user_id day pinned title:text', 'primary id', 'other day id', 'other pinned day id'],
  comments: ['id post_id day', 'primary id', 'other post_id'],
  tags: ['post_id tag:text', 'primary post_id tag'],
};
const COUNTED = 'p.id, count(c.id) as n from posts p left join comments c on c.post_id = p.id';

/** Each query, and its `key`. */
const QUERIES = [
  ['select * from posts order by day desc'],
  ['select * from posts order by pinned desc, day'],
  ['select p.*, u.name from posts p left join users u on u.id = user_id order by day'],
  ['select p.id from posts p join users u on u.id = p.user_id order by u.name'],
  [`select ${COUNTED} where p.id not in (select post_id from tags) group by p.id order by p.day`],
  [`select ${COUNTED} group by p.id order by n desc`],
  [
    "select distinct p.* from posts p join tags on post_id = p.id where tag in ('a', 'b') order by day",
  ],
  ['select day, count(*) as n from posts group by day'],
  [
    "select 'post' as kind, id, day from posts union all select 'comment', id, day from comments order by day",
    ['kind', 'id'],
  ],
  ['select id, rank() over (order by day) as place from posts'],
];

test.each([postgres, sqlite, mysql])('the strategies and their SQL on $name', async (dialect) => {
  const blocks = QUERIES.map(([sql, key]) => {
    const query = compileOffline(sql, BLOG, dialect, key);
    const plans = Object.keys(REQUESTS).map((name) => {
      const { strategy, sql: written } = planOffline(query, name);
      return `  ${name}: ${strategy}\n    ${written.replaceAll(/["`]/g, '')}\n`;
    });
    return `${sql}\n${plans.join('')}`;
  });
  await expect(blocks.join('\n')).toMatchFileSnapshot(`snapshots/${dialect.name}.txt`);
});

test('each strategy says why it does not apply', async () => {
  const blocks = QUERIES.map(([sql, key]) => {
    const { rejected } = planOffline(compileOffline(sql, BLOG, postgres, key), 'a cursor');
    return `${sql}\n${rejected.map(({ strategy, reason }) => `  ${strategy}: ${reason}\n`).join('')}`;
  });
  await expect(blocks.join('\n')).toMatchFileSnapshot('snapshots/rejected.txt');
});

test('a name that is unknown fails a proof', () => {
  const sql = `select ${COUNTED} where mystery > 0 group by p.id`;
  expect(planOffline(compileOffline(sql, BLOG, postgres), 'a count').rejected[0]).toEqual({
    strategy: 'join-elimination',
    reason: 'no table is known to have mystery',
  });
});
