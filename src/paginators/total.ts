import type { StoredCount } from '../cursor/bookmark.js';
import type { CountToSend } from '../explanation.js';
import { countOf, type RowSource } from '../sources/source.js';
import { type CountOption, wholeCount } from './options.js';
import type { CountKind } from './page.js';

export interface Total {
  readonly count: number;
  readonly kind: CountKind;
  /** When it was taken, as `Date.now()` has it. */
  readonly time: number;
}

/** Below this a planner's guess is at its worst, and an exact count is cheap. */
const SMALL_ESTIMATE = 10_000;

export function isSupplied(
  option: CountOption,
): option is Extract<CountOption, number | (() => unknown)> {
  return typeof option === 'number' || typeof option === 'function';
}

export async function takeTotal<Row>(source: RowSource<Row>, option: CountOption): Promise<Total> {
  const time = Date.now();
  return { ...(await countAs(source, option)), time };
}

async function countAs<Row>(
  source: RowSource<Row>,
  option: CountOption,
): Promise<Omit<Total, 'time'>> {
  if (isSupplied(option)) {
    const given = typeof option === 'function' ? await option() : option;
    return { count: wholeCount(given, 'What count() returns'), kind: 'supplied' };
  }
  if (typeof option === 'object') {
    const count = await countOf(source, option.cap + 1);
    return count > option.cap ? { count: option.cap, kind: 'capped' } : { count, kind: 'exact' };
  }
  const estimate = option === 'estimate' ? await source.estimate?.() : undefined;
  if (estimate && estimate >= SMALL_ESTIMATE) return { count: estimate, kind: 'estimated' };
  return { count: await countOf(source), kind: 'exact' };
}

/** The count that is always sent for this option, if one is. */
export function countToSend(option: CountOption): CountToSend | undefined {
  if (typeof option === 'object') return { limit: option.cap + 1 };
  return option === 'exact' ? {} : undefined;
}

/** What a bookmark keeps of a total. The program's own number is asked for each time. */
export function storedCount(
  { count, kind, time }: Total,
  option: CountOption,
): StoredCount | undefined {
  return kind === 'supplied' ? undefined : [count, kind, Math.floor(time / 1000), askedAs(option)];
}

/** A bookmark's count, if it was asked for in the same way less than `seconds` ago. */
export function reusedTotal(
  stored: StoredCount | undefined,
  option: CountOption,
  seconds: number,
): Total | undefined {
  if (!stored || isSupplied(option)) return undefined;
  const [count, kind, time, asked] = stored;
  // Another server's clock may be a little ahead.
  const isRecent = Math.abs(Date.now() / 1000 - time) < seconds;
  return isRecent && asked === askedAs(option) ? { count, kind, time: time * 1000 } : undefined;
}

function askedAs(option: CountOption): string {
  return typeof option === 'object' ? `cap ${option.cap}` : String(option);
}
