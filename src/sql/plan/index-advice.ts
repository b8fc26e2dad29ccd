// Which index would give a query's rows in order: first the columns that WHERE fixes, then the terms.

import { is, isParenthesized, isSubquery, type Tokens, walk } from '../parse/token.js';
import { unquote } from '../parse/tokenize.js';
import { spansRows } from '../syntax/calls.js';
import { conjuncts, equalitiesIn } from '../syntax/conditions.js';
import { isConstant, pathOf } from '../syntax/expression.js';
import type { Relation } from '../syntax/from.js';
import type { Catalog } from './names/catalog.js';
import { columnOf } from './names/column-of.js';
import { Names } from './names/names.js';
import { byExpression, hasUsualNulls, reversed, type Term } from './order/term.js';
import type { Plan } from './plan.js';
import { seekableBranches } from './rewrites/branches.js';
import { readsOnly, relationsIn } from './rewrites/joins.js';
import { usesAliasInFilter } from './shape.js';

/** One table, read in the order of a query's first terms. This is all that an index can serve. */
export interface OrderedRead {
  readonly names: Names;
  readonly relation: Relation;
  /** The parts of WHERE that read that table alone. */
  readonly conditions: readonly Tokens[];
  readonly terms: readonly Term[];
}

/** One for each branch of a union. None if no index could serve, as for an order by an aggregate. */
export async function orderedReads(names: Names, { terms }: Plan): Promise<OrderedRead[]> {
  const { select, catalog } = names;
  const branches = select.compound ? await seekableBranches(names, terms) : [{ select, terms }];
  const reads: OrderedRead[] = [];
  for (const branch of branches ?? []) {
    const sorted = branch.terms.filter(({ isFixed }) => !isFixed);
    const read = await orderedRead(new Names(branch.select, catalog), sorted);
    if (!read) return [];
    reads.push(read);
  }
  return reads;
}

async function orderedRead(names: Names, all: readonly Term[]): Promise<OrderedRead | undefined> {
  const { select, dialect } = names;
  const [relation] = await relationsIn(names, all[0]?.expression ?? []);
  if (!relation || relation.isLateral || !(relation.table || relation.query)) return undefined;

  const terms: Term[] = [];
  for (const term of all) {
    const { expression } = term;
    if (
      spansRows(expression, dialect.functions) ||
      !(await readsOnly(names, expression, [relation]))
    )
      break;
    terms.push(byExpression(term));
  }
  const conditions: Tokens[] = [];
  for (const part of usesAliasInFilter(select) ? [] : conjuncts(select.where)) {
    if (await readsOnly(names, part, [relation])) conditions.push(part);
  }
  return terms.length > 0 ? { names, relation, conditions, terms } : undefined;
}

/** The CREATE INDEX that would serve, unless the engine can't index that. */
export async function indexFor({
  names,
  relation,
  conditions,
  terms,
}: OrderedRead): Promise<string | undefined> {
  const { dialect, catalog } = names;
  const { table } = relation;
  if (!table || (await isPlainView(catalog, table))) return undefined;

  const fixed = conditions.flatMap(equalitiesIn).filter(({ other }) => isConstant(other));
  const columns = new Set(fixed.map(({ column }) => column.name.text));
  const isFixed = ({ expression }: Term): boolean =>
    fixed.some(({ column }) => column.name.key === pathOf(expression)?.name.key);

  // An index also serves its reverse. SQLite's end in the rowid, ascending, which can't be listed.
  const isRowid = async ({ expression }: Term): Promise<boolean> =>
    Boolean(dialect.names.rowid.includes(pathOf(expression)?.name.key ?? '')) &&
    !(await columnOf(names, expression));
  const last = terms.at(-1) as Term;
  const turns =
    last.descending && (terms.every(({ descending }) => descending) || (await isRowid(last)));
  for (const term of turns ? reversed(terms) : terms) {
    if (isFixed(term) || (await isRowid(term))) continue;
    const entry = await entryFor(names, term);
    if (!entry) return undefined;
    columns.add(entry);
  }

  const words = [unquote(table.at(-1)?.text ?? ''), ...columns].join(' ').match(/\w+/g) ?? [];
  const name = dialect.quote(`${words.join('_').toLowerCase().slice(0, 56)}_idx`);
  return `create index ${dialect.explain.indexOn(name, table)} (${[...columns].join(', ')})`;
}

async function isPlainView(catalog: Catalog, table: Tokens): Promise<boolean> {
  const definition = await catalog.definition(table);
  return typeof definition === 'object' && !definition.isMaterialized;
}

async function entryFor(names: Names, term: Term): Promise<string | undefined> {
  const { dialect } = names;
  const { expression, collation, descending, nullsFirst } = term;
  const column = pathOf(expression)?.name.text;
  const isOwn = [...walk(expression)].every(
    ([token]) => token.kind !== 'parameter' && !isSubquery(token),
  );
  const entry = {
    column: column ?? `(${unqualified(expression)})`,
    type: column && (await columnOf(names, expression))?.type,
    collation,
    direction: descending ? ' desc' : '',
    nulls: hasUsualNulls(dialect, term) ? '' : ` nulls ${nullsFirst ? 'first' : 'last'}`,
  };
  return isOwn ? dialect.explain.indexEntry(entry) : undefined;
}

/** An index names its table's columns alone. */
function unqualified(tokens: Tokens): string {
  const parts = tokens.map((token, at) => {
    if (is(token, '.')) return '';
    if (is(tokens[at + 1], '.')) return token.before;
    const { before, text, children } = token;
    return before + (isParenthesized(token) ? `(${unqualified(children)})` : text);
  });
  return parts.join('').trim();
}
