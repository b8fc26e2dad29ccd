import { is, splitList, type Tokens, textOf } from '../parse/token.js';
import { qualified, unwrap } from '../syntax/expression.js';
import type { Relation } from '../syntax/from.js';
import type { Names } from './names/names.js';
import { readOutside, referenceTo, spelledOut } from './names/result-columns.js';
import { hasOneRowAtMost } from './shape.js';
import { type KeyColumn, type Missing, primaryKey, tableKey } from './table-key.js';

export interface KeyPart extends Partial<Omit<KeyColumn, 'name'>> {
  readonly expression: Tokens;
  /** Set for a part of that relation's own key. */
  readonly relation?: Relation;
}

/** The expressions that make a row of the result unique, or why there are none. */
export type DerivedKey = readonly KeyPart[] | Missing;

export async function deriveKey(names: Names): Promise<DerivedKey> {
  const { compound, callKinds, distinct, distinctOn, groupBy, from } = names.select;
  if (compound) return compoundKey(names);
  if (distinctOn.length > 0) return traced(distinctOn, (tokens) => names.ordered(tokens));
  if (distinct) return selectedColumns(names);
  if (callKinds.has('set-returning')) return { missing: 'it selects a function that returns rows' };
  if (groupBy.length > 0) return groupKeys(names);
  // One row needs no key.
  if (callKinds.has('aggregate')) return [];

  const parts: KeyPart[] = [];
  for (const relation of from.relations) {
    const key = await relationKey(names, relation);
    if ('missing' in key) return key;
    parts.push(...key);
  }
  return parts;
}

async function relationKey(names: Names, relation: Relation): Promise<DerivedKey> {
  if (!relation.table) return innerKey(names, relation);
  const key = await tableKey(names.catalog, relation, relation.table);
  return 'missing' in key ? key : partsOf(names, relation, key);
}

function partsOf({ select }: Names, relation: Relation, key: readonly KeyColumn[]): KeyPart[] {
  const qualifier = select.from.relations.length > 1 ? relation.alias : undefined;
  return key.map(({ name, neverNull, mayTie }) => ({
    expression: qualified(qualifier, name),
    relation,
    neverNull: neverNull && !relation.optional,
    mayTie,
  }));
}

/** A subquery's key serves outside it, if it selects all of that key. */
export async function innerKey(names: Names, relation: Relation): Promise<DerivedKey> {
  const lacking = (why: string): Missing => ({
    missing: `it reads from a subquery, a CTE or a function${why}`,
  });
  const inner = await names.inner(relation);
  if (!inner) return lacking('');
  if (hasOneRowAtMost(inner.select)) return [];
  const key = await deriveKey(inner);
  if ('missing' in key) return lacking(`, where ${key.missing}`);

  const parts: KeyPart[] = [];
  for (const part of key) {
    const expression = await readOutside(names, relation, inner, part.expression);
    if (!expression) return lacking(' that does not select its own key under a name');
    parts.push({
      ...part,
      expression,
      relation,
      neverNull: Boolean(part.neverNull) && !relation.optional,
    });
  }
  return parts;
}

/** A set holds each row once, unless ALL lets it repeat. */
async function compoundKey(names: Names): Promise<DerivedKey> {
  const { operators } = names.select;
  // INTERSECT may bind more tightly than the operators before it, and so not have the last word.
  const deciding = operators.at(-1) === 'intersect' ? operators : operators.slice(-1);
  if (deciding.length === 0 || deciding.some((operator) => operator.endsWith('all'))) {
    return { missing: 'it is a union or another compound query, which may repeat rows' };
  }
  const columns = await spelledOut(names, 'current');
  const references = columns.map(({ star }, at) =>
    star ? undefined : referenceTo(names, columns, at),
  );
  if (references.every((expression) => expression !== undefined)) {
    return references.map((expression) => ({ expression }));
  }
  return { missing: 'it is a union or another compound query, with a column of no known name' };
}

export function groupKeys(names: Names): DerivedKey | Promise<DerivedKey> {
  const { groupBy } = names.select;
  if (groupBy.some((token) => is(token, 'rollup', 'cube', 'grouping'))) {
    return { missing: 'it groups by several sets of columns' };
  }
  const list = splitList(is(groupBy[0], 'all', 'distinct') ? groupBy.slice(1) : groupBy);
  return traced(list.flatMap(unwrap), (tokens) => names.grouped(tokens));
}

async function selectedColumns(names: Names): Promise<DerivedKey> {
  const parts: KeyPart[] = [];
  for (const item of names.select.items) {
    // A whole row of a table is told apart by its primary key.
    const starred = names.starred(item) ?? [];
    const keys: KeyPart[][] = [];
    for (const relation of starred) {
      keys.push(partsOf(names, relation, await primaryKey(names.catalog, relation)));
    }
    if (keys.length > 0 && keys.every((key) => key.length > 0)) {
      parts.push(...keys.flat());
      continue;
    }
    const columns = await spelledOut(names, 'current', [item]);
    if (columns.some(({ star }) => star))
      return { missing: `${textOf(item.expression)} has unknown columns` };
    parts.push(...columns.map(({ expression }) => ({ expression })));
  }
  return parts;
}

async function traced(
  list: readonly Tokens[],
  trace: (tokens: Tokens) => Promise<Tokens | undefined>,
): Promise<DerivedKey> {
  const parts: KeyPart[] = [];
  for (const tokens of list) {
    const expression = await trace(tokens);
    if (!expression) return { missing: 'it groups by an ordinal whose column is unknown' };
    parts.push({ expression });
  }
  return parts;
}
