import { fromDrizzle } from 'pagewise/drizzle';
import { fromSql } from 'pagewise/sql';
import { fromTypeorm } from 'pagewise/typeorm';
import type { Bench } from './databases.js';
import { counted, lazy, PER_PAGE } from './numbered-races.js';
import type { Race } from './race.js';

const ROWS = {
  postgres: async (pool, sql: string) => (await pool.query(sql)).rows,
  sqlite: async (database, sql: string) => database.prepare(sql).all(),
  mysql: async (pool, sql: string) => (await pool.query(sql))[0],
};

/** Lazy page 2 through each source, beside the same page through its library alone. */
export function sourceRaces({ engine, driver, drizzle, typeorm }: Bench): Race[] {
  const rows = ROWS[engine];
  const { db, entries } = drizzle;
  const select = () => db.select().from(entries).orderBy(entries.created_at, entries.id);
  const entities = () =>
    typeorm.createQueryBuilder('Entry', 'e').orderBy('e.created_at').addOrderBy('e.id');
  const posts = () =>
    typeorm
      .createQueryBuilder('Post', 'p')
      .leftJoinAndSelect('p.comments', 'c')
      .orderBy({ 'p.at': 'DESC', 'p.id': 'DESC' });
  const sql = 'select * from pagewise_entries order by created_at, id';

  const race = (name: string, source, own): Race => ({
    name: `${name}, lazy page 2`,
    contenders: {
      pagewise: lazy(source, 2),
      'its own': async () => (await own()).slice(0, PER_PAGE),
    },
    against: 'its own',
    target: 1.3,
  });
  return [
    race(
      'SQL text',
      () => fromSql(driver, sql),
      () => rows(driver, `${sql} limit ${PER_PAGE + 1} offset ${PER_PAGE}`),
    ),
    race(
      'Drizzle',
      () => fromDrizzle(select()),
      () =>
        select()
          .limit(PER_PAGE + 1)
          .offset(PER_PAGE),
    ),
    race(
      'TypeORM',
      () => fromTypeorm(entities()),
      () =>
        entities()
          .take(PER_PAGE + 1)
          .skip(PER_PAGE)
          .getMany(),
    ),
    {
      name: 'TypeORM, counted page 1 of a join to many',
      contenders: {
        pagewise: counted(() => fromTypeorm(posts()), 1),
        getManyAndCount: async () => (await posts().take(PER_PAGE).getManyAndCount())[0],
      },
      against: 'getManyAndCount',
      target: 0.1,
    },
  ];
}
