import { is, splitList, type Tokens, textOf } from '../../parse/token.js';
import { spansRows } from '../../syntax/calls.js';
import { columnsIn, pathOf, qualified } from '../../syntax/expression.js';
import type { Relation } from '../../syntax/from.js';
import type { Names } from '../names/names.js';
import { byExpression, type Term } from '../order/term.js';
import type { Plan } from '../plan.js';
import { isRowByRow, usesAliasInFilter } from '../shape.js';
import { enforcedKey } from '../table-key.js';
import { isUnsteady } from '../unsteady.js';
import { belongsTo, joinedToOne, readsOnly, relationsIn } from './joins.js';
import { type Probe, probeFor } from './probe.js';

/**
 * The first table, when each row of the result stands for one row of it. Then a cheaper query can
 * say which rows there are: it has no select list and no groups, and only the joins that drop rows.
 */
export interface LeadingTable {
  readonly relation: Relation;
  /** The columns of its primary key, as the query can name them. */
  readonly key: readonly Tokens[];
  readonly keyTypes: readonly string[];
  /** The cheaper query's FROM. Its WHERE is the query's own. */
  readonly from: string;
  readonly dropsJoins: boolean;
  /** Whether a join to many remains, so that a row may come several times. */
  readonly repeats: boolean;
  /** Then, a way to ask of one row whether those joins keep it. */
  readonly probe: Probe | undefined;
  /** Whether WHERE reads this table alone. */
  readonly filtersAlone: boolean;
}

export async function findLeadingTable(names: Names): Promise<LeadingTable | undefined> {
  const { select, catalog } = names;
  const [relation, ...joined] = select.from.relations;
  if (!relation || !mayHaveLeadingTable(names)) return undefined;
  const columns = await enforcedKey(catalog, relation);
  if (columns.length === 0 || !columns.every(({ neverNull }) => neverNull)) return undefined;

  const key = columns.map(({ name }) =>
    qualified(joined.length > 0 ? relation.alias : undefined, name),
  );
  const single = await joinedToOne(names);
  if (!(await hasOneRowForEach(names, relation, key, single))) return undefined;

  const kept = await joinsThatDropRows(names, joined);
  const repeats = kept.some((join) => !single.includes(join));
  return {
    relation,
    key,
    keyTypes: columns.map(({ type }) => type),
    from: [relation, ...kept].map(({ tokens }) => textOf(tokens)).join(' '),
    dropsJoins: kept.length < joined.length,
    repeats,
    probe: repeats ? await probeFor(names, relation, kept) : undefined,
    filtersAlone: await readsOnly(names, select.where, [relation]),
  };
}

/** What the text alone rules out: HAVING drops groups, and a window needs them all. */
function mayHaveLeadingTable({ select }: Names): boolean {
  const { compound, distinct, distinctOn, groupBy, having, callKinds, from, lock } = select;
  const [first] = from.relations;
  // An index hint or a sample must not apply twice.
  const isBareTable =
    first?.table && first.tokens.every((token) => token.kind !== 'group' && !is(token, 'indexed'));
  const gathersTwice = distinct && (groupBy.length > 0 || callKinds.has('aggregate'));
  return (
    Boolean(isBareTable) &&
    from.relations.every(({ join }) => join !== 'other') &&
    !compound &&
    !gathersTwice &&
    distinctOn.length === 0 &&
    having.length === 0 &&
    !callKinds.has('window') &&
    !callKinds.has('set-returning') &&
    lock === '' &&
    !usesAliasInFilter(select)
  );
}

/** `single`: the relations that have one row at most for a row of the table. */
async function hasOneRowForEach(
  names: Names,
  table: Relation,
  key: readonly Tokens[],
  single: readonly Relation[],
): Promise<boolean> {
  const { select } = names;
  if (isRowByRow(select)) return single.length === select.from.relations.length;

  // What the rows are gathered by has to hold the key, and nothing that could part a row in two.
  const gatheredBy: Tokens[] = [];
  for (const item of select.distinct ? select.items : []) {
    const starred = names.starred(item);
    if (item.star && !starred?.every((relation) => single.includes(relation))) return false;
    if (starred?.includes(table)) gatheredBy.push(...key);
    if (!item.star) gatheredBy.push(item.expression);
  }
  for (const written of splitList(select.groupBy)) {
    const expression = await names.grouped(written);
    if (!expression || !pathOf(expression)) return false;
    gatheredBy.push(expression);
  }
  for (const expression of gatheredBy) {
    if (
      isUnsteady(expression, names.dialect.functions) ||
      !(await readsOnly(names, expression, single))
    )
      return false;
  }
  return holdsKey(names, table, key, gatheredBy);
}

async function holdsKey(
  names: Names,
  table: Relation,
  key: readonly Tokens[],
  expressions: readonly Tokens[],
): Promise<boolean> {
  const held = new Set<string>();
  for (const path of expressions.flatMap((expression) => pathOf(expression) ?? [])) {
    if (await belongsTo(names, path, table)) held.add(path.name.key);
  }
  return key.every((column) => held.has(column.at(-1)?.key ?? ''));
}

/** A left join keeps every row, unless WHERE or a join that remains reads it. */
async function joinsThatDropRows(names: Names, joined: readonly Relation[]): Promise<Relation[]> {
  const kept = await relationsIn(names, names.select.where);
  for (const relation of joined) if (relation.join === 'inner') kept.add(relation);
  // The set grows as it is read.
  for (const relation of kept) {
    const reads =
      relation.query && !relation.isLateral
        ? relation.on
        : [...(relation.table ? [] : relation.source), ...relation.on];
    for (const other of await relationsIn(names, reads)) kept.add(other);
  }
  return joined.filter((relation) => kept.has(relation));
}

/** The first terms of an order, if they read the table alone and leave none of its rows tied. */
export async function termsOfTable(
  names: Names,
  { relation, key }: LeadingTable,
  { terms, matchTerms }: Plan,
): Promise<Term[] | undefined> {
  if (terms.some(({ expression }) => spansRows(expression, names.dialect.functions)))
    return undefined;
  const own: Term[] = [];
  for (const term of terms) {
    const { expression } = term;
    const isOfTable =
      columnsIn(expression).length > 0 && (await readsOnly(names, expression, [relation]));
    if (!isOfTable) return undefined;
    own.push(byExpression(term));
    const sorted = own.filter(({ collation }) => !collation).map((one) => one.expression);
    if (own.length >= matchTerms && (await holdsKey(names, relation, key, sorted))) break;
  }
  return own.length > 0 ? own : undefined;
}
