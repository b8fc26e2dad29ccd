import { showProgress } from '../scripts/progress.js';
import { BATCH, idsAfter, numbered, scattered, TEXT, TIME_AFTER } from '../scripts/seed-sql.js';

const TAGS = 50;

/**
 * For a million of `knex.userParams.rows`: 300,000 posts, 20,000 users, and two comments and two tags
 * for each post. One post in 100,000 has the tag 'rare'.
 */
export async function seed(knex) {
  const { rows = 1_000_000 } = knex.userParams;
  const [posts, users] = [Math.round(rows * 0.3), Math.round(rows * 0.02)];
  const { dialect } = knex.client;
  const named = (prefix, number) => numbered(dialect, prefix, number);
  const time = (id) => TIME_AFTER[dialect](scattered(2654435761, 100000007, id));
  const { last } = await knex('pagewise_posts').max('id as last').first();

  for (let done = last ?? 0; done < posts; done += BATCH) {
    const ids = idsAfter(done, posts);
    const statements = [
      `insert into pagewise_users select id, ${named('user ', scattered(2246822519, 1000003))} from ${idsAfter(done, users)}`,
      `insert into pagewise_posts select id, 1 + ${scattered(3266489917, 1000003)} % ${users}, ${time('id')},
         ${scattered(2246822519, 1000003)}, '${TEXT}' from ${ids}`,
      ...[0, 1].flatMap((half) => [
        `insert into pagewise_comments select id * 2 - ${half}, 1 + ${scattered(3266489917 + half * 7, 100000007)} % ${posts},
           ${time(`(id * 2 - ${half} + ${posts})`)}, '${TEXT}' from ${ids}`,
        `insert into pagewise_tags select id, case when ${half} = 0 and id % 100000 = 7 then 'rare'
           else ${named('tag', `(${scattered(2654435761 + half * 7, 1000003)} % ${TAGS / 2} * 2 + ${half})`)} end from ${ids}`,
      ]),
    ];
    await knex.transaction(async (trx) => {
      for (const sql of statements) await trx.raw(sql);
    });
    showProgress('Seeding posts', done, Math.min(done + BATCH, posts), posts);
  }
}
