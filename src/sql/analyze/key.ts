// The expressions that make a row of a query's result unique.
import { memoized } from '../../cache.js';
import { readable } from '../parse/markers.js';
import { column, sqlOf } from '../parse/nodes.js';
import type { Expression } from '../parse/tree.js';
import { type InnerQuery, readOutside } from './derived.js';
import { currentColumnsOf, currentOutputOf, isStar, referenceTo, starredBy } from './output.js';
import type { Scope } from './scope.js';
import { callKindsOf, hasOneRowAtMost } from './shape.js';
import { inGroupBy, inOrderBy } from './sort-names.js';
import type { Source } from './source.js';
import { type KeyColumn, primaryKey, tableKey } from './table-key.js';
import { Unknown } from './unknown.js';

export interface KeyPart extends Partial<Omit<KeyColumn, 'name'>> {
  readonly expression: Expression;
  /** Set for a part of that source's own key. */
  readonly source?: Source;
}

export type Key = readonly KeyPart[] | Unknown;

export const keyOf = memoized((scope: Scope): Key => {
  const { isCompound, distinct, distinctOn, groupBy } = scope.select;
  if (isCompound) return compoundKey(scope);
  if (distinctOn.length > 0) return resolved(distinctOn.map((one) => inOrderBy(scope, one)));
  if (distinct) return selectedColumns(scope);
  if (callKindsOf(scope).has('set-returning'))
    return new Unknown('it selects a function that returns rows');
  if (groupBy.length > 0) return groupKey(scope);
  // One row needs no key.
  if (callKindsOf(scope).has('aggregate')) return [];
  return allOf(scope.sources.map(sourceKey));
});

/** The parts of all the keys, unless one is unknown. */
function allOf(keys: readonly Key[]): Key {
  return keys.find((key) => key instanceof Unknown) ?? (keys.flat() as KeyPart[]);
}

export const sourceKey = memoized((source: Source): Key => {
  const { tableName, inner, relation } = source;
  if (tableName) {
    const key = tableKey(source);
    return key instanceof Unknown ? key : partsOf(source, key);
  }
  if (inner) return innerKey(source);
  if (relation.name && relation.columnNames.length > 0)
    return new Unknown(`it renames the columns of ${sqlOf({ tokens: relation.name })}`);
  const isOpaque = relation.expression?.kind === 'opaque';
  return new Unknown(
    isOpaque
      ? `we can't read ${readable(sqlOf(relation))} in its FROM`
      : 'it reads from a function or a recursive CTE',
  );
});

function partsOf(source: Source, key: readonly KeyColumn[]): KeyPart[] {
  const isAlone = source.scope.sources.length === 1;
  return key.map(({ name, ...facts }) => ({
    ...facts,
    expression: isAlone ? column([], name) : source.column(name),
    source,
    neverNull: facts.neverNull && !source.isNullable,
  }));
}

/** A subquery's key serves outside it, if it selects all of that key. */
function innerKey(source: Source): Key {
  const query = source as InnerQuery;
  if (hasOneRowAtMost(query.inner)) return [];
  const key = keyOf(query.inner);
  if (key instanceof Unknown)
    return new Unknown(`it reads from a subquery or CTE, where ${key.reason}`);

  const parts: KeyPart[] = [];
  for (const part of key) {
    const expression = readOutside(source, query, part.expression);
    if (!expression)
      return new Unknown(
        'it reads from a subquery or CTE that does not select its own key under a name',
      );
    parts.push({
      ...part,
      expression,
      source,
      neverNull: Boolean(part.neverNull) && !source.isNullable,
    });
  }
  return parts;
}

/** A set holds each row once, unless ALL lets it repeat. */
function compoundKey(scope: Scope): Key {
  const { operators } = scope.select;
  // INTERSECT may bind more tightly than the operators before it, and so not have the last word.
  const deciding = operators.at(-1) === 'intersect' ? operators : operators.slice(-1);
  if (deciding.length === 0 || deciding.some((operator) => operator.endsWith('all'))) {
    return new Unknown('it is a union or another compound query, which may repeat rows');
  }
  const output = currentOutputOf(scope);
  return resolved(
    output.map((item, at) => (isStar(item) ? undefined : referenceTo(scope, output, at))),
    'it is a union or another compound query, with a column of no known name',
  );
}

export function groupKey(scope: Scope): Key {
  const { groupBy, hasGroupingSets } = scope.select;
  if (hasGroupingSets) return new Unknown('it groups by several sets of columns');
  return resolved(
    groupBy.map(({ expression, collation }) => {
      const grouped = inGroupBy(scope, expression);
      return grouped && collation.length > 0 ? collated(grouped, collation) : grouped;
    }),
  );
}

function collated(expression: Expression, collation: Expression['tokens']): Expression {
  const tokens = [...expression.tokens, ...collation];
  return { kind: 'operation', tokens, operands: [expression], operators: ['collate'] };
}

function selectedColumns(scope: Scope): Key {
  const keys = scope.select.items.map((item): Key => {
    // A whole row of a table is told apart by its primary key.
    const starred = starredBy(scope, item) ?? [];
    if (starred.length > 0 && starred.every(primaryKey)) {
      return starred.flatMap((source) => partsOf(source, primaryKey(source) ?? []));
    }
    const output = currentColumnsOf(scope, item);
    if (output.some(isStar)) return new Unknown(`${item.text} has unknown columns`);
    return output.map(({ expression }) => ({ expression }));
  });
  return allOf(keys);
}

function resolved(
  expressions: readonly (Expression | undefined)[],
  otherwise = 'it groups by an ordinal whose column is unknown',
): Key {
  const isWhole = expressions.every((expression) => expression !== undefined);
  return isWhole ? expressions.map((expression) => ({ expression })) : new Unknown(otherwise);
}
