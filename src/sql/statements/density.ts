import { type BoundedMap, remember, textCache } from '../../cache.js';
import { valueText } from '../plan/order/order-identity.js';
import { directed } from '../plan/order/term.js';
import type { Plan } from '../plan/plan.js';
import type { Probe } from '../plan/rewrites/probe.js';
import type { Query } from '../send/query.js';
import { Sender } from '../send/sender.js';
import { DEFAULT_TUNING } from '../tuning.js';
import { keyIn, type Part, rangeSql } from './part.js';

const KEPT_FOR_MS = 60_000;
/** Characters of bound values whose verdicts are kept, for each query. */
const KEPT_TEXT = 100_000;

const verdicts = new WeakMap<Plan, BoundedMap<string, { isDense: boolean; until: number }>>();

/**
 * Reading a table in order and probing its joins is fast for a common tag, and slow for a rare one.
 * Planners that ignore LIMIT can't choose, so this counts how many of the first rows the joins keep.
 */
export async function isWorthProbing(
  query: Query,
  plan: Plan,
  table: Part,
  key: string,
  probe: Probe,
  backward: boolean,
): Promise<boolean> {
  const ofPlan = remember(verdicts, plan, () => textCache(KEPT_TEXT));
  const subject = valueText([backward, query.values]);
  const known = ofPlan.get(subject);
  if (known && known.until > Date.now()) return known.isDense;

  const { rows, matches: kept } = (query.tuning ?? DEFAULT_TUNING).sample;
  const terms = directed(table.terms, backward);
  const first = rangeSql(query.dialect, table, { condition: '', terms }, ` limit ${rows}`);
  const sample = `select 1${table.from} where ${keyIn(key, first)} and ${probe.joins} limit ${kept}`;
  const cells = await new Sender(query).ask(
    ['count(*)'],
    ` from (${sample}) as sampled`,
    plan.select,
  );
  const isDense = Number(cells[0]?.[0]) >= kept;
  ofPlan.set(subject, { isDense, until: Date.now() + KEPT_FOR_MS });
  return isDense;
}
