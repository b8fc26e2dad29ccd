import { wordSet } from '../parse/token.js';
import type { Query } from '../send/query.js';
import { type KeyNames, type Plan, planOf, selectOf } from './plan.js';

/** It took these for aggregates on every engine, and so gave a query that calls one no key. */
const ONCE_AGGREGATES = wordSet(`
  total every bool_and bool_or bit_and bit_or bit_xor any_value group_concat string_agg array_agg
  range_agg range_intersect_agg xmlagg json_agg jsonb_agg json_object_agg jsonb_object_agg
  json_arrayagg json_objectagg json_group_array json_group_object jsonb_group_array
  jsonb_group_object std stddev stddev_pop stddev_samp variance var_pop var_samp corr covar_pop
  covar_samp regr_slope regr_intercept regr_count regr_r2 median percentile
`);

/** The plan that the first release made of a query, if that had another order. Its cursors go on in it. */
export async function firstReleasePlan(
  query: Query,
  plan: Plan,
  key: KeyNames,
): Promise<Plan | undefined> {
  const { calls, compound, distinct, groupBy } = plan.select;
  const hadNoKey =
    !key &&
    !compound &&
    !distinct &&
    groupBy.length === 0 &&
    calls.some(({ name, kind }) => !kind && ONCE_AGGREGATES.has(name));
  if (!hadNoKey && !plan.isInherited && !query.firstReleaseSql) return undefined;

  const select = selectOf({ ...query, sql: query.firstReleaseSql ?? query.sql });
  return planOf(query, select, hadNoKey ? [] : key, { inherits: false });
}
