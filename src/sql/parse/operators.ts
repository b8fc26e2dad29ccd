import type { Reader } from './reader.js';
import { is, isParenthesized, wordSet } from './token.js';

/** Only conditions are analysed, so all operators that bind more tightly share one precedence. */
export const PRECEDENCE = { or: 1, and: 2, comparison: 3, arithmetic: 4 } as const;

export interface Operator {
  readonly name: string;
  readonly precedence: number;
  /** How many tokens it takes. */
  readonly length: number;
  /** Set if no operand follows it. */
  readonly isPostfix?: boolean;
}

const COMPARISONS = wordSet('= == < > <= >= <> != <=>');
const NEGATABLE = ['in', 'like', 'ilike', 'glob', 'regexp', 'rlike', 'match', 'similar to'];

function phrases(precedence: number, names: string[], isPostfix = false): Operator[] {
  return names.map((name) => ({ name, precedence, length: name.split(' ').length, isPostfix }));
}

const negated = (name: string): string[] => [name, `not ${name}`];
const tests = (what: string): string[] => [`is ${what}`, `is not ${what}`];

/** The longest come first. */
const IN_WORDS = [
  ...phrases(PRECEDENCE.or, ['or', 'xor']),
  ...phrases(PRECEDENCE.and, ['and']),
  ...phrases(PRECEDENCE.comparison, [
    ...[...NEGATABLE, 'between', 'between symmetric'].flatMap(negated),
    ...tests('distinct from'),
    ...['is', 'is not', 'escape', 'overlaps', 'sounds like', 'member of'],
  ]),
  ...phrases(
    PRECEDENCE.comparison,
    ['isnull', 'notnull', 'not null', ...['null', 'unknown', 'json', 'document'].flatMap(tests)],
    true,
  ),
  ...phrases(PRECEDENCE.arithmetic, ['div', 'mod', 'at time zone']),
]
  .sort((a, b) => b.length - a.length)
  .map((operator) => ({ operator, words: operator.name.split(' ') }));

const FIRST_WORDS = new Set(IN_WORDS.map(({ words }) => words[0]));

/** The operator that comes next, after an operand. */
export function operatorAt(reader: Reader): Operator | undefined {
  const token = reader.peek();
  if (token?.kind === 'symbol') return inSymbols(reader);
  if (is(token, 'operator') && isParenthesized(reader.peek(1))) {
    return { name: 'operator', precedence: PRECEDENCE.arithmetic, length: 2 };
  }
  if (token?.kind !== 'word' || !FIRST_WORDS.has(token.key)) return undefined;
  const found = IN_WORDS.find(({ words }) => words.every((word, at) => is(reader.peek(at), word)));
  // With no operand after it, a word such as `match` is an alias.
  const isComplete = found?.operator.isPostfix || (found && reader.peek(found.words.length));
  return isComplete ? found?.operator : undefined;
}

/** The tokenizer gives one symbol at a time, so those that touch are joined here. */
function inSymbols(reader: Reader): Operator | undefined {
  const { prefixes = [], pipesAreOr } = reader.parser.grammar;
  let name = '';
  for (let token = reader.peek(); token?.kind === 'symbol'; token = reader.peek(name.length)) {
    if (is(token, ',', '.', ';', '::', ...prefixes) || (name && token.before)) break;
    name += token.key;
  }
  // In `a=-1`, the minus belongs to the number.
  while (name.length > 1 && '+-'.includes(name.at(-1) as string)) name = name.slice(0, -1);
  if (!name) return undefined;

  const { or, comparison, arithmetic } = PRECEDENCE;
  if (name === '||' && pipesAreOr) return { name: 'or', precedence: or, length: 2 };
  return { name, precedence: COMPARISONS.has(name) ? comparison : arithmetic, length: name.length };
}
