// Names of types and of units of time. They hold no column, so the parser only has to pass over them.
import type { Reader } from './reader.js';
import { is, isParenthesized } from './token.js';

const UNIT = /^(microsecond|second|minute|hour|day|week|month|quarter|year)(_[a-z]+)?$/;

/** Moves past a type such as `timestamp(3) with time zone[]`, and returns its first word. */
export function takeType(reader: Reader): string {
  let name = reader.next()?.key ?? '';
  while (reader.take('.')) name = reader.next()?.key ?? '';
  if (is(reader.peek(-1), 'double')) reader.take('precision');
  reader.take('varying');
  if (name === 'interval') takeUnit(reader);
  if (isParenthesized(reader.peek())) reader.next();
  for (const word of ['with', 'without']) reader.takePhrase(word, 'time', 'zone');
  reader.take('array');
  while (reader.peek()?.kind === 'group' && !isParenthesized(reader.peek())) reader.next();
  return name;
}

/** Moves past `day`, `day_hour` or `day to second`, if that comes next. */
export function takeUnit(reader: Reader): void {
  const token = reader.peek();
  if (token?.kind !== 'word' || !UNIT.test(token.key)) return;
  reader.next();
  if (reader.take('to')) reader.next();
}
