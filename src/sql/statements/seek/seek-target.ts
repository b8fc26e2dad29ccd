import type { Seek } from '../../../cursor/seeker.js';
import { Kept } from '../../plan/kept.js';
import { isIndexed } from '../../plan/names/column-of.js';
import type { Names } from '../../plan/names/names.js';
import type { Plan } from '../../plan/plan.js';
import { seekableBranches } from '../../plan/rewrites/branches.js';
import { sortsByWhatItKeeps } from '../../plan/rewrites/gathering.js';
import { leadingOf } from '../../plan/rewrites/leading.js';
import type { Query } from '../../send/query.js';
import { startOf } from '../../syntax/select.js';
import { listOf } from '../../syntax/select-list.js';
import { DEFAULT_TUNING } from '../../tuning.js';
import { keysFirst, mayGain } from '../keys-first.js';
import { type Part, partOf } from '../part.js';
import { subqueryList } from '../subquery.js';
import { byKeys, direct, inside, inTurn, type Layout } from './layouts.js';
import { needsNarrowing } from './narrowing.js';
import { type Wrapper, wrapperOf } from './wrapper.js';

/** A query made ready for seeks. */
export interface SeekTarget {
  readonly layout: Layout;
  /** The query with nothing moved inside it, for the rare questions about one row. */
  readonly plain: Part;
  readonly plainLayout: Layout;
  /** The cheapest select that has one row for each of the query's, and takes a condition. */
  readonly counted: Part;
  /** The lock that the outermost select has to take, if a subquery does not. */
  readonly lock: string;
}

const targets = new Kept<Plan, SeekTarget>();

export async function seekTargetOf(
  query: Query,
  plan: Plan,
  { backward, skip = 0 }: Pick<Seek, 'backward' | 'skip'>,
): Promise<SeekTarget> {
  const { select, terms, seeksDirectly } = plan;
  const { tuning = DEFAULT_TUNING } = query;
  // Capturing a skipped row's sort values is work too.
  const gains =
    select.bounds.length === 0 && (mayGain(plan, 0, tuning) || skip > tuning.deepOffsetWithJoins);
  const found = gains && (await keysFirst(query, plan, backward));
  if (!found) {
    return targets.get(query, plan, select, (names) =>
      seeksDirectly ? directTarget(names, plan) : wrappedTarget(names, plan),
    );
  }
  const plain = partOf(select, startOf(select), terms);
  return {
    layout: byKeys(found),
    plain,
    plainLayout: direct(plain),
    counted: found.keys,
    lock: '',
  };
}

async function directTarget(names: Names, plan: Plan): Promise<SeekTarget> {
  const { select, terms, firstTableTerms, hasGivenKey } = plan;
  const plain = {
    ...partOf(select, startOf(select), terms),
    rangeTerms: firstTableTerms,
    // A given key spares the look-up that would tell.
    isIndexed: hasGivenKey || (await isIndexed(names, terms)),
    needsNarrowing: await needsNarrowing(names, plan),
  };
  const several = await severalRanges(names, plan, plain);
  return {
    layout: direct(plain, several),
    plain,
    plainLayout: direct(plain),
    counted: plain,
    lock: select.lock,
  };
}

async function severalRanges(names: Names, plan: Plan, plain: Part): Promise<Layout | undefined> {
  const { keyset: seek, readsBranchesInTurn } = names.dialect.planner;
  if (seek === 'or') return undefined;
  if (readsBranchesInTurn) {
    return inTurn({ ...plain, start: plan.select.innerHead + (await subqueryList(names)).list });
  }
  const wrapper = await wrapperOf(names, plan);
  return inside(wrapper, [{ ...plain, start: wrapper.innerStart }]);
}

async function wrappedTarget(names: Names, plan: Plan): Promise<SeekTarget> {
  const wrapper = await wrapperOf(names, plan);
  const plain = wrapper.around(wrapper.whole);
  const plainLayout = direct(plain, undefined, wrapper.extraColumns);
  const parts = await innerParts(names, plan, wrapper);
  const layout = parts ? inside(wrapper, parts, plan.select.operators[0]) : plainLayout;
  return { layout, plain, plainLayout, counted: plain, lock: '' };
}

/** The selects that a seek can go inside. A window or a LIMIT of its own has to see all the rows. */
async function innerParts(
  names: Names,
  plan: Plan,
  { innerStart }: Wrapper,
): Promise<Part[] | undefined> {
  const { select } = plan;
  if (select.bounds.length > 0 || select.lock || plan.terms.length === 0) return undefined;

  if (select.compound) {
    const branches = await seekableBranches(names, plan.terms);
    return branches?.map(({ select: branch, terms }, at) => {
      // The first names the columns. If it stands in brackets, its start has one open.
      const start =
        at === 0 ? innerStart.replace(/^\(+/, '') : branch.innerHead + listOf(branch.items);
      return partOf(branch, start, terms);
    });
  }

  const terms = (await sortsByWhatItKeeps(names, plan.terms))
    ? plan.terms
    : (await leadingOf(names.catalog.query, plan))?.terms;
  // The order is written as in the query, for which GROUP BY and DISTINCT have their rules.
  return terms && [partOf(select, innerStart, plan.terms.slice(0, terms.length))];
}
