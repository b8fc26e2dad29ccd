import { boolean, checkOptions } from '../../check-options.js';
import { describe, UnsupportedQuery } from '../../errors.js';
import { valueText } from '../../sql/analyze/order-id.js';
import { type Fold, parentsSource } from '../parents-source.js';
import { type AdaptedSource, OPEN, type RowSource } from '../source.js';
import { sqlSource } from '../sql-source.js';
import { copyOf, entitiesOf, isBuilder, isView, modelOf, queryOf, RAW_ADVICE } from './builder.js';

/** A source for a TypeORM `SelectQueryBuilder`. Its items are entities, each with all its joined children. */
export function fromTypeorm<Entity>(
  builder: { getMany(): Promise<Entity[]> },
  options?: { readonly raw?: false },
): AdaptedSource<Entity>;
/** A source for the rows of a builder's `getRawMany()`. */
export function fromTypeorm<Row = Record<string, unknown>>(
  builder: { getRawMany(): unknown },
  options: { readonly raw: true },
): AdaptedSource<Row>;
export function fromTypeorm<Entity>(builder: unknown, options?: unknown): AdaptedSource<Entity> {
  if (!isBuilder(builder)) {
    throw new UnsupportedQuery(
      `Expected a SelectQueryBuilder of TypeORM 0.3 or 1; got ${describe(builder)}. For a ` +
        'repository, pass repository.createQueryBuilder().setFindOptions(…).',
    );
  }
  const { raw: isRaw = false } = checkOptions('fromTypeorm', options, { raw: boolean });
  const copy = copyOf(builder, isRaw);
  const query = queryOf(copy);
  if (isRaw) return { [OPEN]: (settings) => sqlSource(query, settings) };

  const fold: Fold<Entity> = async (rows, count) => {
    const entities = await entitiesOf(copy, rows);
    if (entities.length === count) return entities as Entity[];
    throw new UnsupportedQuery(
      `Expected ${count} entities; TypeORM made ${entities.length} of their rows. Select the entity. ${RAW_ADVICE}`,
    );
  };
  return {
    [OPEN](settings) {
      const source = parentsSource(query, settings, modelOf(copy, query.dialect), fold);
      return isView(copy) ? refusingEqualRows(source) : source;
    },
  };
}

/** TypeORM makes one entity of a view's equal rows. Our tie-breaker puts them side by side, so one more row shows them. */
function refusingEqualRows<Entity>(source: RowSource<Entity>): RowSource<Entity> {
  return {
    ...source,
    async slice(offset, limit) {
      const rows = await source.slice(offset, limit + 1);
      if (new Set(rows.map(valueText)).size === rows.length) return rows.slice(0, limit);
      throw new UnsupportedQuery(
        'This view has equal rows, which TypeORM merges, so pages would lose or repeat entities. Add .distinct(true).',
      );
    },
  };
}
