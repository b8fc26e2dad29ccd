import { isQuery } from './clauses.js';
import type { Reader } from './reader.js';
import { is, isName, isParenthesized, type Token, type Tokens, wordSet } from './token.js';
import type { Call, Expression } from './tree.js';
import { takeType } from './type-name.js';

/** Their first argument is a keyword, as in `extract(year from …)`. */
const START_WITH_KEYWORD = wordSet('extract timestampadd timestampdiff get_format');
/** Their brackets hold a subquery or a list, and no arguments. */
const TAKE_A_SET = wordSet('exists any some all array');

/** Reads from the brackets after a function's name. `start` is where that name began. */
export function parseCall(reader: Reader, start: number, name: string): Expression {
  const inside = reader.over((reader.peek() as Token).children);
  const isSet = TAKE_A_SET.has(name) || isQuery(inside.tokens);
  const group = reader.next() as Token;
  if (name === 'cast') return parseCast(inside, reader.since(start));
  if (START_WITH_KEYWORD.has(name)) inside.next();

  const { args, others } = isSet
    ? { args: [reader.over([group]).expression()], others: [] }
    : parseArguments(inside, name);
  let role: Call['role'];
  for (let clause = takeClause(reader); clause; clause = takeClause(reader)) {
    others.push(...parseClauses(reader.over(clause.tokens)));
    role = clause.role ?? role;
  }
  const operands = args.concat(others);
  return { kind: 'call', tokens: reader.since(start), operands, name, args, role };
}

function parseCast(inside: Reader, tokens: Tokens): Expression {
  const operands = [inside.expression()];
  if (!inside.take('as')) return { kind: 'opaque', tokens, operands };
  return { kind: 'cast', tokens, operands, type: takeType(inside) };
}

/** Besides commas, words may part the arguments, as in `substring(a from 1 for 2)`. */
function parseArguments(reader: Reader, name: string): Record<'args' | 'others', Expression[]> {
  const args: Expression[] = [];
  if (name === 'trim') reader.take('both', 'leading', 'trailing');
  while (!reader.isDone) {
    reader.take(',', 'from', 'distinct', 'all');
    reader.take('variadic');
    if (isName(reader.peek()) && isArrow(reader.peek(1), reader.peek(2))) reader.at += 3;
    args.push(reader.expression());

    if (reader.take('as', 'using', 'returning')) takeType(reader);
    if (!is(reader.peek(), ',') && !reader.take('from', 'for', 'placing', 'value')) {
      return { args, others: parseClauses(reader, { mayStartWithName: false }) };
    }
  }
  return { args, others: [] };
}

/** The `=>` or `:=` after the name of an argument. */
function isArrow(first: Token | undefined, second: Token | undefined): boolean {
  return (is(first, '=') && is(second, '>')) || (is(first, ':') && is(second, '='));
}

/** One of the clauses after a call's brackets. */
function takeClause(reader: Reader): { tokens: Tokens; role?: Call['role'] } | undefined {
  const [next, second] = [reader.peek(), reader.peek(1)];
  if (is(next, 'over') && second) {
    reader.at += 2;
    return { tokens: second.children, role: 'window' };
  }
  if (is(next, 'filter', 'against') && isParenthesized(second)) {
    reader.at += 2;
    // What `match (…) against (…)` searches for is a constant.
    return is(next, 'filter') ? { tokens: second.children, role: 'aggregate' } : { tokens: [] };
  }
  if (reader.takePhrase('within', 'group')) {
    return { tokens: reader.next()?.children ?? [], role: 'aggregate' };
  }
  const isAboutNulls =
    reader.takePhrase('ignore', 'nulls') || reader.takePhrase('respect', 'nulls');
  return isAboutNulls ? { tokens: [] } : undefined;
}

/** The expressions in clauses such as `partition by a order by b desc rows 1 preceding`. */
export function parseClauses(reader: Reader, { mayStartWithName = true } = {}): Expression[] {
  const expressions: Expression[] = [];
  // A window may start with the name of the one that it extends.
  const isKeyword = is(reader.peek(), 'partition', 'order', 'where', 'rows', 'range', 'groups');
  if (mayStartWithName && !isKeyword) reader.next();

  while (!reader.isDone && !reader.take('rows', 'range', 'groups')) {
    const opens =
      reader.take(',', 'where', 'separator', 'limit') ||
      reader.takePhrase('partition', 'by') ||
      reader.takePhrase('order', 'by');
    if (!opens) return [...expressions, unknownRest(reader)];
    expressions.push(reader.expression());
    reader.take('asc', 'desc');
    if (reader.take('nulls')) reader.next();
  }
  return expressions;
}

function unknownRest(reader: Reader): Expression {
  const rest = reader.wholeExpression();
  return { kind: 'opaque', tokens: rest.tokens, operands: [rest] };
}
