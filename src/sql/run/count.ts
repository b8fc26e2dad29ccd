import { listOf } from '../parse/select-list.js';
import { closingToCount } from '../strategies/subquery.js';
import type { Draft } from '../write/request.js';
import { chooseFor, requestOf } from './read.js';
import type { Sender } from './sender.js';

/** The number of rows that the query gives, or `limit` if that is less. */
export async function count(sender: Sender, limit = Number.POSITIVE_INFINITY): Promise<number> {
  const request = requestOf(sender, { kind: 'count', limit });
  const choice = await chooseFor(sender, request);
  const { cells } = await sender.send(choice.write(request) as Draft, { purpose: 'count', choice });
  return Number(cells[0]?.[0]);
}

/** The planner's guess at that number, on an engine that makes one. */
export async function estimate(sender: Sender): Promise<number | undefined> {
  const { select, dialect } = sender.compiled;
  const { explain } = dialect;
  if (!explain.estimate) return undefined;
  const body = select.head + listOf(select.items) + select.tail + closingToCount(sender.compiled);
  const { rows } = await sender.send(
    { body },
    { purpose: 'count' },
    explain.prefix + select.prefix,
  );
  const guess = explain.estimate(explain.line(Object.values(rows?.[0] ?? {})));
  return Number.isSafeInteger(guess) ? guess : undefined;
}
