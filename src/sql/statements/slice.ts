import { directed, orderBy, reversed } from '../plan/order/term.js';
import { ownSpan, type Span, within } from '../plan/own-bounds.js';
import type { Plan } from '../plan/plan.js';
import { leadingOf } from '../plan/rewrites/leading.js';
import type { Query } from '../send/query.js';
import { Sender } from '../send/sender.js';
import { DEFAULT_TUNING } from '../tuning.js';
import { keysFirst, mayGain, sparesWork } from './keys-first.js';
import { type Part, rangeSql } from './part.js';

/** A span of the query's rows. `total` is their number, if it was counted just now. */
export async function slice(
  query: Query,
  plan: Plan,
  span: Span,
  total: number | undefined,
): Promise<unknown[]> {
  const { offset, limit } = within(ownSpan(plan.select, query.values), span);
  if (limit <= 0) return [];

  const fromEnd = total === undefined ? offset : total - offset - limit;
  if (
    offset >= (query.tuning ?? DEFAULT_TUNING).farOffset &&
    fromEnd >= 0 &&
    fromEnd < offset &&
    (await isReversible(query, plan))
  ) {
    return (await read(query, plan, { offset: fromEnd, limit }, true)).reverse();
  }
  return read(query, plan, { offset, limit }, false);
}

async function isReversible(query: Query, plan: Plan): Promise<boolean> {
  const { bounds, lock } = plan.select;
  if (plan.mayTie || plan.seekObstacle || bounds.length > 0 || lock) return false;
  return plan.seeksDirectly || (await leadingOf(query, plan)) !== undefined;
}

async function read(
  query: Query,
  plan: Plan,
  { offset, limit }: Span,
  backward: boolean,
): Promise<unknown[]> {
  const { dialect } = query;
  const { prefix, lock } = plan.select;
  const sender = new Sender(query);
  const rows = query.writesLimit ? limit : sender.bind(limit);
  const span = ` limit ${rows}${offset > 0 ? ` offset ${sender.bind(offset)}` : ''}`;
  const inOrder = (part: Part, closing: string): string =>
    rangeSql(dialect, part, { condition: '', terms: directed(part.terms, backward) }, closing);

  const gains = mayGain(plan, offset, query.tuning) && (await sparesWork(query, plan, offset));
  const found = gains && (await keysFirst(query, plan, backward));
  const ordered = backward ? plan.unordered + orderBy(reversed(plan.terms), dialect) : plan.ordered;
  const body = found
    ? inOrder(found.rowsFor(inOrder(found.keys, span)), '')
    : ordered + span + lock;
  return (await sender.send({ prefix, body })).rows;
}
