import { showProgress } from '../scripts/progress.js';
import { BATCH, idsAfter, numbered, scattered, TEXT, TIME_AFTER } from '../scripts/seed-sql.js';

/**
 * It builds on `blog.js`. For a million of `knex.userParams.rows`, each table gets 200,000 rows. A
 * quarter of the issues are in repository 1, one repository in 1,000 has stars, and user 1 is in one in 20.
 */
export async function seed(knex) {
  const { rows = 1_000_000 } = knex.userParams;
  const [count, users] = [Math.round(rows * 0.2), Math.round(rows * 0.02)];
  const { dialect } = knex.client;
  const time = TIME_AFTER[dialect](scattered(2654435761, 100000007));
  const user = (factor) => `2 + ${scattered(factor, 1000003)} % ${users - 1}`;
  const oneIn = (n, value, otherwise) =>
    `case when id % ${n} = 0 then ${value} else ${otherwise} end`;
  const values = {
    likes: ['id', 'id', oneIn(5, 1, user(3266489917))],
    translations: ['id', '(id + 1 - (id + 1) % 2) / 2', oneIn(2, "'de'", "'fr'"), `'${TEXT}'`],
    repos: [
      'id',
      user(3266489917),
      oneIn(1000, scattered(2246822519, 5003), 0),
      time,
      oneIn(30, time, 'null'),
      `'${TEXT}'`,
    ],
    members: ['id', oneIn(20, 1, user(2246822519))],
    issues: [
      'id',
      oneIn(4, 1, `1 + ${scattered(3266489917, 100000007)} % ${count}`),
      user(2246822519),
      oneIn(3, user(2654435761), 'null'),
      oneIn(7, "'open'", "'closed'"),
      time,
      `'${TEXT}'`,
    ],
    documents: [
      numbered(dialect, 'doc-', scattered(2246822519, 100000007)),
      user(3266489917),
      time,
      `'${TEXT}'`,
    ],
  };
  const { last } = await knex('pagewise_issues').max('id as last').first();

  for (let done = last ?? 0; done < count; done += BATCH) {
    await knex.transaction(async (trx) => {
      for (const [table, list] of Object.entries(values)) {
        await trx.raw(
          `insert into pagewise_${table} select ${list.join(', ')} from ${idsAfter(done, count)}`,
        );
      }
    });
    showProgress('Seeding issues', done, Math.min(done + BATCH, count), count);
  }
}
