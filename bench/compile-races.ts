import { mysql, postgres, sqlite } from '../src/sql/dialects/index.js';
import { compileOffline, planOffline } from '../test/support/offline.js';
import type { Bench } from './databases.js';
import type { Race } from './race.js';

const listOf = (count: number, entry: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => entry(at)).join(', ');
const columns = (count: number) => listOf(count, (at) => `t.c${at}`);
const aliases = (count: number) => listOf(count, (at) => `c${at} + 1 as a${at}`);
const JOIN = 'from t left join u on u.t_id = t.id';

/** Each shape, at the size that we state as its limit. */
const SHAPES: Record<string, [size: number, sql: (size: number) => string]> = {
  'aliases over a join': [1000, (n) => `select ${aliases(n)} ${JOIN} order by a1`],
  'distinct columns': [1000, (n) => `select distinct t.id, ${columns(n)} ${JOIN}`],
  'a group by ordinals': [
    1000,
    (n) => `select ${aliases(n)} from t group by ${listOf(n, (at) => `${at + 1}`)}`,
  ],
  'a union': [1000, (n) => `select ${columns(n)} from t union select ${columns(n)} from t`],
  'a subquery': [1000, (n) => `select * from (select distinct ${aliases(n)} from t) s`],
  'a list of values': [
    30_000,
    (n) => `select t.id ${JOIN} where c1 in (${listOf(n, String)}) group by t.id`,
  ],
  'a chain of OR': [
    30_000,
    (n) =>
      `select t.id ${JOIN} where ${listOf(n, (at) => `c1 = ${at}`).replaceAll(',', ' or')} group by t.id`,
  ],
};

/** Parsing, analysing and writing a page and a count, with no database, against a tenth of the size. */
export function compileRaces({ engine }: Pick<Bench, 'engine'>): Race[] {
  const dialect = { mysql, postgres, sqlite }[engine];
  function compiling(sql: string, width: number) {
    const tables = {
      t: [`id ${listOf(width, (at) => `c${at}`).replaceAll(',', '')}`, 'primary id'],
      u: ['t_id'],
    };
    return async () => {
      const query = compileOffline(sql, tables, dialect);
      return (['a deep page', 'a count'] as const).map((name) => ({
        id: planOffline(query, name).sql.length,
      }));
    };
  }
  return Object.entries(SHAPES).map(([name, [size, sql]]) => ({
    name: `${name}, ${size}`,
    contenders: {
      pagewise: compiling(sql(size), Math.min(size, 1000)),
      'a tenth': compiling(sql(size / 10), 100),
    },
    against: 'a tenth',
    againstOtherRows: true,
    target: 20,
  }));
}
