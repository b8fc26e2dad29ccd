// Functional dependencies: which sources have one row at most, once the rows of others are fixed.
// A join to such a source is a to-one join.
import { memoized } from '../../cache.js';
import { indexIn } from '../parse/markers.js';
import { equalitiesIn, isConstant } from '../parse/nodes.js';
import type { Column, Expression } from '../parse/tree.js';
import { compareAlike, isInteger, keysOf } from '../schema/table.js';
import { sourceOf, tableColumnOf } from './derived.js';
import { sourceKey } from './key.js';
import { reads } from './reads.js';
import type { ResolvedJoin, Scope } from './scope.js';
import type { Source } from './source.js';
import { keyedTable } from './table-key.js';
import { Unknown } from './unknown.js';
import { isVolatile } from './volatility.js';

/** A column that a condition equates with a value, and the sources that this value is computed from. */
interface Equated {
  readonly column: string;
  readonly to: readonly Source[];
}

/** When a source's row is fixed: all that it `needs` is, and each column of one key is equated with something fixed. */
interface Rule {
  readonly needs: readonly Source[];
  readonly keys: readonly (readonly string[])[];
  readonly equated: readonly Equated[];
}

/** The given sources, and those of which each combination of their rows meets one row at most. */
export function determinedBy(scope: Scope, given: Iterable<Source>): Set<Source> {
  const fixed = new Set(given);
  const follows = ({ needs, keys, equated }: Rule): boolean => {
    const isFixed = (name: string): boolean =>
      equated.some(({ column, to }) => column === name && to.every((source) => fixed.has(source)));
    return needs.every((source) => fixed.has(source)) && keys.some((key) => key.every(isFixed));
  };
  for (let size = -1; size < fixed.size; ) {
    size = fixed.size;
    for (const source of scope.sources) {
      const rule = fixed.has(source) ? undefined : ruleFor(source);
      if (rule && follows(rule)) fixed.add(source);
    }
  }
  return fixed;
}

const ruleFor = memoized((source: Source): Rule | undefined => {
  const { scope } = source;
  // A lateral subquery gives its rows anew for each row of what it reads.
  const lateral = reads(scope, [source]);
  if (lateral instanceof Unknown) return undefined;
  const needs = [...lateral];
  const conditions: (Expression | undefined)[] = [];

  for (const resolved of scope.joins.filter((one) => isPartOf(one, source))) {
    const { join, nullable } = resolved;
    if (join.type === 'inner') conditions.push(join.on);
    if (!nullable.includes(source)) continue;
    // Whether an outer join finds a match at all depends on all that it reads of its other side.
    const read = reads(scope, [join.on, ...nullable, ...conditionsWithin(resolved)]);
    if (read instanceof Unknown || join.type === 'full' || join.mergesColumns) return undefined;
    needs.push(...[...read].filter((other) => !nullable.includes(other)));
    conditions.push(join.on);
  }

  const equated = conditions.flatMap(equalitiesIn).flatMap(([column, other]) => {
    const to =
      sourceOf(scope, column) === source &&
      singlesOut(scope, column, other) &&
      reads(scope, [other]);
    return to && !(to instanceof Unknown) ? { column: column.name.key, to: [...to] } : [];
  });
  return { needs, keys: uniqueKeys(source), equated };
});

function isPartOf({ left, right }: ResolvedJoin, source: Source): boolean {
  return left.includes(source) || right.includes(source);
}

/** The conditions of the joins that are nested in a join's nullable side. */
function conditionsWithin({ nullable }: ResolvedJoin): (Expression | undefined)[] {
  const isWithin = ({ left, right }: ResolvedJoin): boolean =>
    [...left, ...right].every((one) => nullable.includes(one));
  return nullable[0]?.scope.joins.filter(isWithin).map(({ join }) => join.on) ?? [];
}

/** Whether the equality compares as the column's unique index does, so that one value matches at most. */
function singlesOut(scope: Scope, column: Column, other: Expression): boolean {
  const own = tableColumnOf(scope, column);
  if (!own) return false;
  // `= any (…)` compares with several values.
  const isOneValue = !(other.kind === 'call' && ['any', 'some'].includes(other.name));
  if (isInteger(own)) return isOneValue && !isVolatile(other, scope.dialect.functions);
  if (isConstant(other))
    return (
      own.collation !== undefined && (!scope.dialect.comparesTextAsNumber || isText(scope, other))
    );
  const theirs = tableColumnOf(scope, other);
  return theirs !== undefined && compareAlike(own, theirs);
}

function isText({ boundTexts }: Scope, { tokens: [token] }: Expression): boolean {
  return token?.kind === 'parameter'
    ? boundTexts?.[indexIn(token.text)] === true
    : token?.kind === 'string';
}

/** The names in each key that the database enforces, as it does not an ORM's. */
function uniqueKeys(source: Source): string[][] {
  if (source.tableName) {
    const table = keyedTable(source);
    const keys = table ? [...keysOf(table, 'primary'), ...keysOf(table, 'unique')] : [];
    return keys.map((key) => key.map(({ name }) => name.key));
  }
  const key = sourceKey(source);
  if (key instanceof Unknown || key.some(({ mayTie, isDeclared }) => mayTie || isDeclared))
    return [];
  return [key.map(({ expression }) => (expression as Column).name.key)];
}
