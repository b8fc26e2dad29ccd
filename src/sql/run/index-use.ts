// Whether the statement for a page goes through the whole result, and which index would spare it that.
import type { Explanation } from '../../explanation.js';
import type { CompiledQuery } from '../analyze/compiled-query.js';
import { type OrderedRead, orderedReads } from '../analyze/index-advice.js';
import { indexedTerms, leadsIndex } from '../analyze/indexes.js';
import { hasWindowOrSet, isGrouped } from '../analyze/shape.js';
import type { Sorting } from '../dialects/dialect.js';
import { equalitiesIn, sqlOf } from '../parse/nodes.js';
import type { Statement } from '../query.js';
import { sortsByItsGroups } from '../strategies/group-pushdown.js';
import { longestRun } from '../write/longest-run.js';
import { orderBy } from '../write/select-parts.js';
import type { Sender } from './sender.js';

export interface Planner {
  sortingOf(statement: Statement): Promise<Sorting>;
  /** A select with the query's markers, as a statement. */
  statementOf(body: string): Promise<Statement>;
}

type IndexUse = Pick<Explanation, 'usesIndex' | 'lacksTieBreaker' | 'suggestedIndex'>;

export async function indexUse(
  sender: Sender,
  page: Statement | undefined,
  planner: Planner,
): Promise<IndexUse> {
  const { compiled } = sender;
  const reads = orderedReads(compiled);
  const lacksTieBreaker = reads.some(lacksOnlyKey);
  // A union has a finder and a read for each branch.
  const finders = page?.finders?.() ?? (page ? [page] : []);
  for (const [at, finder] of finders.entries()) {
    const read = finders.length === reads.length ? reads[at] : undefined;
    const sorting = await planner.sortingOf(finder);
    if (sorting === 'none' || (sorting === 'ties' && !(read && (await hasLongTies(sender, read)))))
      continue;

    const mayHelp =
      read?.index && wouldBeUsed(compiled, page?.choice?.strategy ?? '', sorting, read);
    const isMissing =
      mayHelp && (await planner.sortingOf(await planner.statementOf(tableRead(read)))) !== 'none';
    return { usesIndex: false, lacksTieBreaker, suggestedIndex: (isMissing && read.index) || null };
  }
  return { usesIndex: true, lacksTieBreaker, suggestedIndex: null };
}

/** The strategies that read a table's rows before they are grouped. */
const UNGROUPING = [
  'deferred-join',
  'join-elimination',
  'semi-join',
  'hashed-semi-join',
  'union-pushdown',
];

function wouldBeUsed(
  query: CompiledQuery,
  strategy: string,
  sorting: Sorting,
  { source, conditions }: OrderedRead,
): boolean {
  const { scope } = query;
  if (sorting === 'always' || hasWindowOrSet(scope)) return false;
  // The planner stays with the filter's index, unless ours starts with the same column.
  const extendsIndex = conditions
    .flatMap(equalitiesIn)
    .some(([column]) => leadsIndex(source.scope, column));
  if (sorting === 'filtered' && !extendsIndex) return false;
  return !isGrouped(scope) || UNGROUPING.includes(strategy) || sortsByItsGroups(query);
}

function lacksOnlyKey({ source, terms }: OrderedRead): boolean {
  const indexed = indexedTerms(source, terms);
  return indexed > 0 && indexed < terms.length && indexed >= source.scope.select.orderBy.length;
}

/** Short runs of ties are sorted one at a time, which costs little. */
async function hasLongTies(sender: Sender, read: OrderedRead): Promise<boolean> {
  const { sampledRows, longRun } = sender.tuning;
  const presorted = read.terms.slice(0, Math.max(1, indexedTerms(read.source, read.terms)));
  const [[longest] = []] = await sender.lookUp(
    longestRun(read.source, presorted, sampledRows, whereOf(read)),
  );
  return Number(longest) >= longRun;
}

/** If even the table by itself is read in order, it has the index, and the planner chose not to use it. */
function tableRead(read: OrderedRead): string {
  const { source, terms } = read;
  return `select 1 from ${sqlOf(source.relation)}${whereOf(read)}${orderBy(terms, source.scope.dialect)} limit 10`;
}

function whereOf({ conditions }: OrderedRead): string {
  return conditions.length > 0
    ? ` where ${conditions.map((one) => `(${sqlOf(one)})`).join(' and ')}`
    : '';
}
