// What makes an expression give other values each time that the query runs.

import { indexIn } from '../parse/markers.js';
import { is, type Token, type Tokens, walk } from '../parse/token.js';
import { unquote } from '../parse/tokenize.js';
import { type Call, callsIn, type Functions } from '../syntax/calls.js';
import { columnsIn } from '../syntax/expression.js';

const isSeeded = ({ name, args }: Call): boolean => name === 'rand' && args.length > 0;

export function randomCalls(tokens: Tokens, { random }: Functions): string[] {
  return callsIn(tokens)
    .filter((call) => random.has(call.name) && !isSeeded(call))
    .map(({ name }) => `${name}()`);
}

/** `rand(42)` gives the same numbers each time, but to whichever rows are read first. */
export function hasRandomSequence(tokens: Tokens): boolean {
  return callsIn(tokens).some((call) => isSeeded(call) && columnsIn(call.args.flat()).length === 0);
}

export function clockReading(tokens: Tokens, functions: Functions): string | undefined {
  const { clocks, clockWords, timeArgument } = functions;
  for (const [token] of walk(tokens)) {
    if (token.kind === 'word' && clockWords.has(token.key)) return token.key;
  }
  const call = callsIn(tokens).find(
    ({ name, args }) => clocks.has(name) || args.length === timeArgument.get(name),
  );
  return call && `${call.name}()`;
}

export function isUnsteady(tokens: Tokens, functions: Functions): boolean {
  const isRandom = randomCalls(tokens, functions).length > 0 || hasRandomSequence(tokens);
  return isRandom || clockReading(tokens, functions) !== undefined;
}

const TIME_TYPES = ['timestamptz', 'timestamp', 'timetz', 'time', 'date', 'zone'];
const TIME_OPERATORS = ['-', '+', '<', '>'];

/** The strings and bound values that are read as a time. Any of them may be 'now'. */
export function timeTexts(tokens: Tokens, { timeArgument }: Functions): Token[] {
  const texts = callsIn(tokens).flatMap(({ name, args }) =>
    args.slice(0, (timeArgument.get(name) ?? -1) + 1).flat(),
  );
  for (const [token, at, siblings] of walk(tokens)) {
    const [before, after] = [siblings[at - 1], siblings[at + 1]];
    const isCast = is(after, '::', 'as') && is(siblings[at + 2], ...TIME_TYPES);
    // The `>` of `->>` reads a field of JSON.
    const isField = is(before, '>') && is(siblings[at - 2], '-', '>');
    const isOperand = (is(before, ...TIME_OPERATORS) && !isField) || is(after, ...TIME_OPERATORS);
    if (isCast || isOperand || is(before, ...TIME_TYPES)) texts.push(token);
  }
  return texts.filter(({ kind }) => kind === 'string' || kind === 'parameter');
}

/** The first of those texts that means the present, in quotes. */
export function presentAmong(
  texts: readonly Token[],
  values: readonly unknown[],
  { present }: Functions,
): string | undefined {
  const found = texts
    .map(({ kind, text }) => (kind === 'string' ? unquote(text) : values[indexIn(text)]))
    .find((text) => typeof text === 'string' && present.has(text.trim().toLowerCase()));
  return found === undefined ? undefined : `'${found}'`;
}
