import {
  is,
  isName,
  isParenthesized,
  isSubquery,
  splitList,
  type Token,
  type Tokens,
  walk,
  wordSet,
} from '../parse/token.js';
import { isKeyword } from './expression.js';

/** An engine's own functions, by what they do. */
export interface Functions {
  readonly aggregates: ReadonlySet<string>;
  readonly setReturning: ReadonlySet<string>;
  /** They give other values each time that the query runs. */
  readonly random: ReadonlySet<string>;
  readonly clocks: ReadonlySet<string>;
  /** Words that read the clock with no brackets after them. */
  readonly clockWords: ReadonlySet<string>;
  /** They take a time, at this index of their arguments, and read the clock if it is left out. */
  readonly timeArgument: ReadonlyMap<string, number>;
  /** Texts that mean the present when they are read as a time. */
  readonly present: ReadonlySet<string>;
}

export interface Call {
  readonly name: string;
  readonly args: readonly Tokens[];
  /** What the words after its brackets make it, if anything. */
  readonly kind: 'window' | 'aggregate' | undefined;
}

/** What a call does to the rows around it. An `unknown` one might do any of these. */
export type CallKind = 'aggregate' | 'window' | 'set-returning' | 'scalar' | 'unknown';

/** Common functions, and words before a bracket, that mean no harm on any engine. */
const SCALARS = wordSet(`
  cast coalesce nullif ifnull if iif exists any all array row greatest least min max abs round floor
  ceil lower upper length substr substring trim replace concat left right date datetime strftime
  date_trunc date_part extract to_char json_extract json_unquote json_object json_build_object
  to_json jsonb_build_object to_jsonb row_to_json now filter group numeric decimal varchar char
`);

export function callsIn(tokens: Tokens, enter?: (group: Token) => boolean): Call[] {
  const calls: Call[] = [];
  for (const [token, at, siblings] of walk(tokens, enter)) {
    const brackets = siblings[at + 1];
    if (!isName(token) || isKeyword(token) || !isParenthesized(brackets)) continue;
    const after = siblings.slice(at + 2, at + 5);
    calls.push({ name: token.key, args: splitList(brackets.children), kind: kindBy(after) });
  }
  return calls;
}

function kindBy([next, , third]: Tokens): Call['kind'] {
  // `filter (…) over` and `ignore nulls over` put two tokens in between.
  if (is(next, 'over') || (is(next, 'filter', 'ignore', 'respect') && is(third, 'over'))) {
    return 'window';
  }
  return is(next, 'filter', 'within') ? 'aggregate' : undefined;
}

/** The calls that belong to this query, and not to a subquery of it. */
export function ownCalls(tokens: Tokens): Call[] {
  return callsIn(tokens, (group) => !isSubquery(group));
}

export function kindOf({ name, args, kind }: Call, functions: Functions): CallKind {
  if (kind) return kind;
  const comparesArguments = (name === 'min' || name === 'max') && args.length > 1;
  if (functions.aggregates.has(name) && !comparesArguments) return 'aggregate';
  if (functions.setReturning.has(name)) return 'set-returning';
  return SCALARS.has(name) ? 'scalar' : 'unknown';
}

/** Whether an expression reads several rows, as an aggregate or a window does. */
export function spansRows(tokens: Tokens, functions: Functions): boolean {
  return ownCalls(tokens).some((call) => ['aggregate', 'window'].includes(kindOf(call, functions)));
}
