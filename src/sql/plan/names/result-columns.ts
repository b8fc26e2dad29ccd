import { MARK } from '../../parse/markers.js';
import { type Token, type Tokens, textOf } from '../../parse/token.js';
import { ordinal, ordinalOf, pathOf, qualified, sameExpression } from '../../syntax/expression.js';
import type { Relation } from '../../syntax/from.js';
import { type Item, isAlias } from '../../syntax/select-list.js';
import type { Names } from './names.js';

/**
 * `current` asks the database again, and is for a list that has to be whole. `known` is enough to
 * find a column by its name.
 */
export type Freshness = 'current' | 'known';

/** The items with each `*` spelt out. One stays where its columns are unknown. */
export async function spelledOut(
  names: Names,
  freshness: Freshness,
  items = names.select.items,
): Promise<Item[]> {
  const spelled: Item[] = [];
  for (const item of items) {
    const relations = names.starred(item) ?? [];
    if (relations.length === 0) spelled.push(item);
    for (const relation of relations) {
      spelled.push(...itemsOf(relation, await columnNames(names, relation, freshness)));
    }
  }
  return spelled;
}

/** The names of the columns that `*` gives of a relation, if it has a name for each. */
export async function columnNames(
  names: Names,
  relation: Relation,
  freshness: Freshness,
): Promise<Token[] | undefined> {
  const { catalog } = names;
  if (relation.table) {
    const table = await (freshness === 'current'
      ? catalog.currentTable(relation)
      : catalog.table(relation));
    const shown = table.columns.filter(({ hidden }) => !hidden).map(({ name }) => name);
    return shown.length > 0 ? shown : undefined;
  }

  const inner = await names.inner(relation);
  const list = inner && namesOutside(relation, await spelledOut(inner, freshness));
  return list?.every((name) => name !== undefined) ? list : undefined;
}

/** How a query can read an expression of one of its relations, if that selects it under a name. */
export async function readOutside(
  outer: Names,
  relation: Relation,
  inner: Names,
  expression: Tokens,
): Promise<Tokens | undefined> {
  const columns = await spelledOut(inner, 'known');
  const at = columns.findIndex((column, index) => {
    if (!inner.select.compound)
      return !column.star && sameExpression(column.expression, expression);
    const place = ordinalOf(expression);
    return place ? place === index + 1 : column.name?.key === expression[0]?.key;
  });
  const name =
    at < 0 ? underStar(relation, inner, columns, expression) : namesOutside(relation, columns)[at];
  if (!name) return undefined;

  // With no qualifier, an alias or another relation's column could be taken for it.
  const { items, from } = outer.select;
  const isShadowed =
    from.relations.length > 1 || items.some((item) => isAlias(item) && item.name.key === name.key);
  return relation.alias || !isShadowed ? qualified(relation.alias, name) : undefined;
}

/** A column of the only relation passes through a `*` that we can't spell out, under its own name. */
function underStar(
  relation: Relation,
  { select }: Names,
  columns: readonly Item[],
  expression: Tokens,
): Token | undefined {
  const name = pathOf(expression)?.name;
  const passes = select.from.relations.length === 1 && columns.some(({ star }) => star);
  const isRenamed =
    relation.columnNames.length > 0 || columns.some((column) => column.name?.key === name?.key);
  return passes && !isRenamed ? name : undefined;
}

/** The name by which an outer query can read each column of an inner one, where it has one. */
function namesOutside({ columnNames }: Relation, items: readonly Item[]): (Token | undefined)[] {
  const hasStar = items.some(({ star }) => star);
  const list = items.map(({ name }, at) => {
    if (columnNames.length > 0 && hasStar) return undefined;
    return columnNames[at] ?? (name?.kind === 'string' ? undefined : name);
  });
  const isRepeated = ({ key }: Token): boolean =>
    list.filter((name) => name?.key === key).length > 1;
  return list.map((name) => (name && !isRepeated(name) ? name : undefined));
}

/** Whether the item at this index is the result's column at that index: no `*` hides its place. */
export function hasPlace(columns: readonly Item[], at: number): boolean {
  return at in columns && !columns.slice(0, at + 1).some(({ star }) => star);
}

/** How a compound query's order names a column: by its name if that is enough, else by its place. */
export function referenceTo(
  { dialect }: Names,
  columns: readonly Item[],
  at: number,
): Tokens | undefined {
  const { name, text } = columns[at] as Item;
  // SQLite takes a repeated name for the first column that has it.
  const rivals =
    dialect.names.repeated === 'numbered' ? columns.slice(0, at) : columns.toSpliced(at, 1);
  const isEnough =
    name && name.kind !== 'string' && !rivals.some((other) => other.name?.key === name.key);
  if (isEnough) return [name];
  // Outside a subquery, a column with no name goes by its text, which a bound value would change.
  return hasPlace(columns, at) && (name || !text.includes(MARK)) ? ordinal(at + 1) : undefined;
}

function itemsOf({ alias }: Relation, columns: readonly Token[] | undefined): Item[] {
  if (!columns) {
    const text = alias ? `${alias.text}.*` : '*';
    return [{ text, expression: [], name: undefined, star: { table: alias } }];
  }
  return columns.map((name) => {
    const expression = qualified(alias, name);
    return { text: textOf(expression), expression, name, star: undefined };
  });
}
