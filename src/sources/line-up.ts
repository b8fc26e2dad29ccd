import { UnsupportedQuery } from '../errors.js';
import { DROPPED } from './source.js';

/**
 * One entry for each row. `models` is what an ORM made of the rows, and `result` what its hooks left
 * of those. Hooks may drop models or replace them, but rows keep the query's order.
 */
export function lineUp(
  rowCount: number,
  models: readonly unknown[],
  result: readonly unknown[],
): readonly unknown[] {
  const given = new Set(models);
  if (models.length === rowCount && result.every((model) => given.has(model))) {
    const kept = new Set(result);
    return models.map((model) => (kept.has(model) ? model : DROPPED));
  }
  if (result.length === rowCount) return result;
  throw new UnsupportedQuery(
    `Expected a model for each of ${rowCount} rows; the ORM gave ${result.length} others. ` +
      'Move that logic to `transform`, or load the relation by a query of its own, as withGraphFetched does.',
  );
}
