// What a join does to the rows before it, as far as that can be proved.

import { isName, type Tokens, walk } from '../../parse/token.js';
import { equalitiesIn } from '../../syntax/conditions.js';
import { columnsIn, isConstant, type Path, pathOf } from '../../syntax/expression.js';
import type { Relation } from '../../syntax/from.js';
import { innerKey } from '../key.js';
import type { Column } from '../names/catalog.js';
import { columnOf, compareAlike, isInteger } from '../names/column-of.js';
import type { Names } from '../names/names.js';
import { columnNames } from '../names/result-columns.js';
import { enforcedKey } from '../table-key.js';

/** The relations that some SQL may read. In doubt it names too many, and never too few. */
export async function relationsIn(names: Names, tokens: Tokens): Promise<Set<Relation>> {
  const { relations } = names.select.from;
  // A relation's alias alone is its whole row.
  const words = new Set([...walk(tokens)].flatMap(([token]) => (isName(token) ? token.key : [])));
  const used = new Set(relations.filter(({ alias }) => alias && words.has(alias.key)));

  for (const { name, qualifier } of columnsIn(tokens)) {
    if (qualifier) continue;
    const owners: Relation[] = [];
    const unknown: Relation[] = [];
    for (const relation of relations) {
      const columns = await columnNames(names, relation, 'known');
      if (!columns) unknown.push(relation);
      else if (columns.some(({ key }) => key === name.key)) owners.push(relation);
    }
    for (const relation of owners.length > 0 ? [...owners, ...unknown] : relations)
      used.add(relation);
  }
  return used;
}

export async function readsOnly(
  names: Names,
  tokens: Tokens,
  allowed: readonly Relation[],
): Promise<boolean> {
  return [...(await relationsIn(names, tokens))].every((relation) => allowed.includes(relation));
}

/** The first relation, and those of which each of its rows meets one row at most. */
export async function joinedToOne(names: Names): Promise<Relation[]> {
  const [first, ...joined] = names.select.from.relations;
  const single = first ? [first] : [];
  for (const relation of joined) {
    if (await isToOne(names, relation, single)) single.push(relation);
  }
  return single;
}

/** ON has to equate the whole key, by the comparison under which that is unique. */
async function isToOne(
  names: Names,
  relation: Relation,
  single: readonly Relation[],
): Promise<boolean> {
  const key = await provenKey(names, relation);
  // A lateral subquery gives its rows for each row of what it reads.
  if (
    !key ||
    (relation.isLateral && !(await readsOnly(names, relation.source, [...single, relation])))
  ) {
    return false;
  }

  const fixed = new Set<string>();
  for (const { column, expression, other } of equalitiesIn(relation.on)) {
    if (!(await belongsTo(names, column, relation))) continue;
    const own = await columnOf(names, expression);
    if (own && (await singlesOut(names, own, other, single))) fixed.add(column.name.key);
  }
  return key.every((name) => fixed.has(name));
}

async function singlesOut(
  names: Names,
  own: Column,
  other: Tokens,
  single: readonly Relation[],
): Promise<boolean> {
  // MySQL compares a text with a number as a number, and then '1' and '01' both match.
  if (isConstant(other)) return isInteger(own) || other[0]?.kind === 'string';
  const column = await columnOf(names, other);
  if (!column || !(await readsOnly(names, other, single))) return false;
  return (isInteger(own) && isInteger(column)) || compareAlike(own, column);
}

/** The names in a key that the database enforces, as it does not an ORM's. */
async function provenKey(names: Names, relation: Relation): Promise<string[] | undefined> {
  if (relation.table) {
    const columns = await enforcedKey(names.catalog, relation);
    return columns.length > 0 ? columns.map(({ name }) => name.key) : undefined;
  }
  const key = await innerKey(names, relation);
  if ('missing' in key || key.some(({ mayTie }) => mayTie)) return undefined;
  return key.map(({ expression }) => pathOf(expression)?.name.key ?? '');
}

export async function belongsTo(
  names: Names,
  { name, qualifier }: Path,
  relation: Relation,
): Promise<boolean> {
  const table = qualifier ?? (await names.tableOf(name));
  return table !== undefined && table.key === relation.alias?.key;
}
