import { CursorPaginator } from 'pagewise';
import { fromSql } from 'pagewise/sql';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createBlog } from '../../support/blog.js';
import { onEngines } from '../../support/databases.js';
import { expectWalksToEqual } from '../../support/oracle.js';
import { FORCED } from '../../support/tuning.js';

/** PostgreSQL takes a parameter's type from its first use. */
const USED_TWICE = [
  ['select id, user_id = $1 as mine from posts where $1 is null or day > 0 order by id', 3],
  [
    'select id, $1::date - at::date as age from events where at <= $1 order by id',
    '2026-01-06 18:00',
  ],
  ['select id from events where at <= $1 order by $1::date - at::date, id', '2026-01-06 18:00'],
  [
    'with w as (select 1) select p.id from posts p left join likes l on l.post_id = p.id and l.user_id = $1 ' +
      'where $1 is null or p.day > 0 order by p.id',
    1,
  ],
];

onEngines(
  ({ db, connection }) => {
    const pool = new pg.Pool(connection);
    beforeAll(async () => {
      await createBlog(db);
      await db.raw(`create table events (id int primary key, at timestamp);
        insert into events select n, timestamp '2026-01-01' + n * interval '7 hours' from generate_series(1, 24) n`);
    });
    afterAll(() => pool.end());

    test.each(USED_TWICE)(
      'a parameter that is used twice keeps its type: %s',
      async (text, value) => {
        const { rows } = await pool.query(text, [value]);
        for (const tuning of [undefined, FORCED]) {
          await expectWalksToEqual(rows, () => fromSql(pool, text, [value]), { tuning }, [4]);
        }
      },
    );

    test('NULLS LAST is sent as written, though it is the default here', async () => {
      const { statements } = await new CursorPaginator(
        db('posts').orderBy('day', 'asc', 'last'),
      ).explain();
      expect(statements[0].sql).toContain('"day" asc nulls last');
    });
  },
  ['postgres'],
);
