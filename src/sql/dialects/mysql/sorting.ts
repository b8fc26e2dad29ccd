import type { Sorting } from '../dialect.js';
import { FEW_ROWS } from '../standard.js';

/** The first row of a plan is the table that is read first, and says whether the result is sorted. */
export function sorting(rows: readonly (readonly unknown[])[]): Sorting {
  const cells = (rows[0] ?? []).map(String);
  // MySQL has two columns more than MariaDB: partitions, and the share that is filtered.
  const [access, estimate] = cells.length > 10 ? [cells[4], cells[9]] : [cells[3], cells[8]];
  const extra = cells.at(-1) ?? '';
  if (rows.some(([, kind]) => kind === 'UNION RESULT')) return 'always';
  if (!/Using (filesort|temporary)/.test(extra)) return 'none';
  const isScan = access === 'ALL' || access === 'index';
  if (Number(estimate) <= FEW_ROWS) return isScan ? 'always' : 'none';
  // It chooses the order of the joins with little regard to a LIMIT.
  const hasJoins = rows.filter(([id]) => String(id) === cells[0]).length > 1;
  return hasJoins && extra.includes('Using temporary') ? 'always' : 'all';
}
