import {
  is,
  isParenthesized,
  splitList,
  type Token,
  type Tokens,
  textOf,
  wordSet,
} from '../parse/token.js';
import { type Call, type CallKind, type Functions, kindOf, ownCalls } from './calls.js';
import { type Clause, type ClauseName, splitClauses } from './clauses.js';
import { type Cte, type InnerQuery, readCtes } from './ctes.js';
import { unwrap } from './expression.js';
import { type From, readFrom } from './from.js';
import { type Item, listOf, readItem } from './select-list.js';

/** What reading a statement takes, besides its tokens. */
export interface Grammar {
  readonly grammar: { readonly namesExpressions: boolean };
  readonly functions: Functions;
}

/**
 * A SELECT, cut where paging has to change it. Expressions stay as they were written.
 * In a compound query, the fields from `head` to `having` are those of its first branch.
 */
export interface Select {
  readonly tokens: Tokens;
  /** The WITH clause and any leading comment, which open every statement made from this one. */
  readonly prefix: string;
  readonly ctes: Tokens;
  /** Whether it is a UNION, INTERSECT or EXCEPT. */
  readonly compound: boolean;
  readonly branches: readonly InnerQuery[];
  /** What stands between its branches, such as `union all`. */
  readonly operators: readonly string[];

  /** From `select` up to the list. */
  readonly head: string;
  /** The same where it opens a subquery, and what the statement around that has to open with. */
  readonly innerHead: string;
  readonly outerHead: string;
  readonly distinct: boolean;
  readonly distinctOn: readonly Tokens[];
  readonly items: readonly Item[];
  /** From after the list up to ORDER BY. */
  readonly tail: string;
  readonly from: From;
  readonly where: Tokens;
  readonly groupBy: Tokens;
  readonly having: Tokens;
  readonly calls: readonly Call[];
  readonly callKinds: ReadonlySet<CallKind>;

  readonly orderBy: Tokens;
  /** The query's own LIMIT, OFFSET and FETCH. */
  readonly bounds: readonly Clause[];
  readonly lock: string;
}

const CLOSING: readonly ClauseName[] = ['order', 'limit', 'offset', 'fetch', 'lock'];

const MODIFIERS = wordSet('all distinct distinctrow straight_join sql_small_result sql_big_result');
/** MySQL takes these only at the top of a statement. */
const STATEMENT_MODIFIERS = wordSet(
  'high_priority sql_buffer_result sql_cache sql_no_cache sql_calc_found_rows',
);

export function readSelect(
  statement: Tokens,
  grammar: Grammar,
  outerCtes: readonly Cte[] = [],
): Select {
  const { ctes, clauses } = splitClauses(statement);
  const visible = readCtes(ctes, outerCtes);
  const lastBranch = clauses.findLastIndex(({ name }) => !CLOSING.includes(name));
  const closing = clauses.slice(lastBranch + 1);
  const [opening = [], ...others] = clauses.slice(0, lastBranch + 1).map(({ tokens }) => tokens);
  const [first] = opening;

  const orderBy = contentOf(closing, 'order');
  const whole = {
    tokens: statement,
    prefix: `${spaced(ctes)}${first?.before}`.trimStart(),
    ctes,
    branches: branchesOf(clauses.slice(0, lastBranch + 1), visible),
    operators: clauses.filter(({ name }) => name === 'compound').map(operatorOf),
    orderBy,
    bounds: closing.filter(({ name }) => name !== 'order' && name !== 'lock'),
    lock: spaced(closing.filter(({ name }) => name === 'lock').flatMap(({ tokens }) => tokens)),
  };
  const tail = spaced(others.flat());

  if (isParenthesized(first)) {
    const branch = readSelect(first.children, grammar, visible);
    const head = `(${branch.prefix}${branch.head}`;
    const innerHead = `(${branch.prefix}${branch.innerHead}`;
    const branchEnd = `${branch.tail}${closingOf(branch)})`;
    return { ...branch, ...whole, compound: true, head, innerHead, tail: branchEnd + tail };
  }

  const secondBranch = clauses.findIndex(({ name }) => name === 'compound');
  const own = secondBranch < 0 ? clauses : clauses.slice(0, secondBranch);
  let at = 1;
  while (is(opening[at], ...MODIFIERS, ...STATEMENT_MODIFIERS)) at++;
  const distinctOn = is(opening[at], 'on') ? unwrap(opening.slice(at + 1, at + 2)) : [];
  if (distinctOn.length > 0) at += 2;
  const list = opening.slice(at);
  const having = contentOf(own, 'having');
  const calls = [list, having, orderBy].flatMap(ownCalls);

  return {
    ...whole,
    compound: secondBranch >= 0,
    ...headsOf(opening.slice(0, at), list[0]?.before || ' '),
    distinct: opening.slice(0, at).some((token) => is(token, 'distinct', 'distinctrow')),
    distinctOn,
    items: splitList(list).map((item) => readItem(item, grammar.grammar.namesExpressions)),
    tail,
    from: readFrom(contentOf(own, 'from'), visible),
    where: contentOf(own, 'where'),
    groupBy: contentOf(own, 'group'),
    having,
    calls,
    callKinds: new Set(calls.map((call) => kindOf(call, grammar.functions))),
  };
}

function headsOf(tokens: Tokens, space: string): Pick<Select, 'head' | 'innerHead' | 'outerHead'> {
  const isOuter = (token: Token): boolean => is(token, ...STATEMENT_MODIFIERS);
  // An optimizer hint stands straight after `select`, and a time limit counts only at the top.
  const hint = /\/\*\+.*?\*\//s.exec(tokens[1]?.before ?? space) ?? [];
  const outer = ['select', ...hint, ...tokens.filter(isOuter).map(({ text }) => text)];
  return {
    head: textOf(tokens) + space,
    innerHead: textOf(tokens.filter((token) => !isOuter(token))) + space,
    outerHead: `${outer.join(' ')} `,
  };
}

/** From `select` to the end of the list. */
export function startOf({ head, items }: Select): string {
  return head + listOf(items);
}

/** The query's own LIMIT and OFFSET, as written. */
export function boundsOf(select: Select): string {
  return spaced(select.bounds.flatMap(({ tokens }) => tokens));
}

/** All that follows `tail`, as written. */
export function closingOf(select: Select): string {
  const order = select.orderBy.length > 0 ? ` order by ${textOf(select.orderBy)}` : '';
  return order + boundsOf(select) + select.lock;
}

function branchesOf(clauses: readonly Clause[], ctes: readonly Cte[]): InnerQuery[] {
  const branches: Tokens[] = [[]];
  for (const { name, tokens } of clauses) {
    if (name === 'compound') branches.push(tokens.slice(is(tokens[1], 'all', 'distinct') ? 2 : 1));
    else branches.push([...(branches.pop() ?? []), ...tokens]);
  }
  return branches.map((tokens) => {
    const [only] = tokens;
    const isBracketed = tokens.length === 1 && isParenthesized(only);
    return { tokens: isBracketed ? only.children : tokens, ctes, isRecursive: false };
  });
}

function operatorOf({ tokens: [operator, next] }: Clause): string {
  return `${operator?.key}${is(next, 'all') ? ' all' : ''}`;
}

function contentOf(clauses: readonly Clause[], name: ClauseName): Tokens {
  const tokens = clauses.find((clause) => clause.name === name)?.tokens ?? [];
  return tokens.slice(name === 'group' || name === 'order' ? 2 : 1);
}

/** The tokens with what stands in front of them, ready to follow other text. */
function spaced(tokens: Tokens): string {
  return tokens[0] ? (tokens[0].before || ' ') + textOf(tokens) : '';
}
