import { describe, UnsupportedQuery } from '../../errors.js';
import { type Fold, parentsSource } from '../parents-source.js';
import { type AdaptedSource, OPEN } from '../source.js';
import { copyOf, entitiesOf, familyOf, isBuilder, queryOf } from './builder.js';

/** A source for a TypeORM `SelectQueryBuilder`. Its items are entities, each with all its joined children. */
export function fromTypeorm<Entity>(builder: {
  getMany(): Promise<Entity[]>;
}): AdaptedSource<Entity> {
  if (!isBuilder(builder)) {
    throw new UnsupportedQuery(
      `Expected a SelectQueryBuilder of TypeORM 0.3 or 1; got ${describe(builder)}. For a ` +
        'repository, pass repository.createQueryBuilder().setFindOptions(…).',
    );
  }
  const copy = copyOf(builder);
  const query = queryOf(copy);
  const fold: Fold<Entity> = async (rows, count) => {
    const entities = await entitiesOf(copy, rows);
    if (entities.length === count) return entities as Entity[];
    throw new UnsupportedQuery(
      `Expected ${count} entities; TypeORM made ${entities.length} of their rows. Select the ` +
        'entity, or for raw rows give getQueryAndParameters() to fromSql().',
    );
  };
  return {
    [OPEN]: (settings) => parentsSource(query, settings, familyOf(copy, query.dialect), fold),
  };
}
