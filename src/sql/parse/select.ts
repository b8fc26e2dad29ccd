import { parseClauses } from './call.js';
import { type Clause, type ClauseName, damaged, queryStart, splitClauses } from './clauses.js';
import { parseFrom } from './from.js';
import { closingOf, fieldsOf, ordinal } from './nodes.js';
import { parseOrderItem } from './order-by.js';
import type { Reader } from './reader.js';
import { parseItem } from './select-list.js';
import {
  is,
  isName,
  isParenthesized,
  namesIn,
  spaced,
  splitList,
  type Token,
  type Tokens,
  textOf,
} from './token.js';
import type { Bounds, Cte, Expression, OrderItem, Select } from './tree.js';

const CLOSING: readonly ClauseName[] = ['order', 'limit', 'offset', 'fetch', 'lock'];
const MODIFIERS = [
  'all',
  'distinct',
  'distinctrow',
  'straight_join',
  'sql_small_result',
  'sql_big_result',
];
/** MySQL takes these only at the top of a statement. */
const STATEMENT_MODIFIERS = [
  'high_priority',
  'sql_buffer_result',
  'sql_cache',
  'sql_no_cache',
  'sql_calc_found_rows',
];

/** Nothing if the tokens are no query. Throws if they are a damaged one. */
export function parseSelect(reader: Reader): Select | undefined {
  const { tokens } = reader;
  const start = reader.isTooDeep ? -1 : queryStart(tokens);
  if (start < 0) return undefined;
  const withClause = tokens.slice(0, start);
  const clauses = splitClauses(tokens.slice(start));
  const end = clauses.findLastIndex(({ name }) => !CLOSING.includes(name)) + 1;
  const body = clauses.slice(0, end);
  const isCompound = isParenthesized(tokens[start]) || body.some(({ name }) => name === 'compound');

  const core = isCompound ? parseCompound(reader, body) : parseCore(reader, body);
  return (
    core && {
      ...core,
      ...parseClosing(reader, clauses.slice(end)),
      tokens,
      prefix: `${spaced(withClause)}${tokens[start]?.before}`.trimStart(),
      ctes: parseCtes(reader, withClause),
    }
  );
}

type Closing = Pick<Select, 'orderBy' | 'orderText' | 'bounds' | 'lock'>;
type Core = Omit<Select, keyof Closing | 'tokens' | 'prefix' | 'ctes'>;

function parseCompound(reader: Reader, body: readonly Clause[]): Core | undefined {
  const parts: Token[][] = [[]];
  const operators: string[] = [];
  for (const { name, tokens } of body) {
    if (name === 'compound')
      operators.push(`${tokens[0]?.key}${is(tokens[1], 'all') ? ' all' : ''}`);
    parts.push(name === 'compound' ? [] : (parts.pop() as Token[]).concat(tokens));
  }
  if (parts.at(-1)?.length === 0) throw damaged(body.at(-1)?.tokens ?? []);
  const branches = parts.map((part) =>
    parseSelect(reader.over(part.length === 1 ? (part[0] as Token).children : part)),
  );
  const [first] = branches;
  if (!first) return undefined;

  const rest = spaced(body.flatMap(({ tokens }) => tokens).slice(parts[0]?.length));
  const compound = {
    ...first,
    isCompound: true,
    branches,
    operators,
    tail: first.tail + closingOf(first) + rest,
  };
  if (!isParenthesized(parts[0]?.[0])) return compound;
  return {
    ...compound,
    head: `(${first.prefix}${first.head}`,
    innerHead: `(${first.prefix}${first.innerHead}`,
    tail: `${first.tail}${closingOf(first)})${rest}`,
  };
}

function parseCore(reader: Reader, written: readonly Clause[]): Core {
  const clauses = withoutTableCommand(reader, written);
  const [opening = [], ...others] = clauses.map(({ tokens }) => tokens);
  const head = reader.over(opening);
  head.next();
  while (head.take(...MODIFIERS, ...STATEMENT_MODIFIERS));
  const distinctOn =
    head.take('on') && head.next() ? reader.over([head.peek(-1) as Token]) : undefined;
  const keywords = head.since(0);
  const list = head.takeRest();

  const condition = (name: ClauseName): Expression | undefined => {
    const tokens = contentOf(clauses, name);
    return tokens && reader.over(tokens).wholeExpression();
  };
  const from = contentOf(clauses, 'from');
  const groupBy = contentOf(clauses, 'group') ?? [];
  const afterWhere = clauses.filter(({ name }) => ['group', 'having', 'window'].includes(name));
  return {
    isCompound: false,
    branches: [],
    operators: [],
    ...headsOf(keywords, list[0]?.before || ' '),
    distinct: keywords.some((token) => is(token, 'distinct', 'distinctrow')),
    distinctOn: distinctOn ? fieldsOf(distinctOn.wholeExpression()) : [],
    items: entriesOf(list).map((item) => parseItem(reader.over(item))),
    from: from && parseFrom(reader.over(from)),
    where: condition('where'),
    groupBy: parseOrder(reader, is(groupBy[0], 'all', 'distinct') ? groupBy.slice(1) : groupBy),
    hasGroupingSets: groupBy.some((token) => is(token, 'rollup', 'cube', 'grouping')),
    having: condition('having'),
    windows: (contentOf(clauses, 'window') ?? []).flatMap(({ children }) =>
      parseClauses(reader.over(children)),
    ),
    tail: spaced(others.flat()),
    grouping: spaced(afterWhere.flatMap(({ tokens }) => tokens)),
  };
}

/** `table pets` is short for `select * from pets`. */
function withoutTableCommand(reader: Reader, clauses: readonly Clause[]): readonly Clause[] {
  const [keyword, ...name] = clauses[0]?.tokens ?? [];
  if (!is(keyword, 'table')) return clauses;
  return splitClauses([...reader.parser.grammar.tokenize('select * from').tokens, ...name]);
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

function parseClosing(reader: Reader, clauses: readonly Clause[]): Closing {
  const order = contentOf(clauses, 'order') ?? [];
  const bounds = clauses.filter(({ name }) => name !== 'order' && name !== 'lock');
  return {
    orderBy: parseOrder(reader, order),
    orderText: order.length > 0 ? ` order by ${textOf(order)}` : '',
    bounds: bounds.length > 0 ? parseBounds(reader, bounds) : undefined,
    lock: spaced(clauses.filter(({ name }) => name === 'lock').flatMap(({ tokens }) => tokens)),
  };
}

function parseOrder(reader: Reader, tokens: Tokens): OrderItem[] {
  return entriesOf(tokens).flatMap((entry) => parseOrderItem(reader, entry));
}

function parseBounds(reader: Reader, clauses: readonly Clause[]): Bounds {
  const numbersIn = (name: ClauseName): Expression[] => {
    const content = contentOf(clauses, name);
    if (!content) return [];
    const end = content.findLastIndex((token) => !is(token, 'row', 'rows', 'only', 'with', 'ties'));
    const numbers = splitList(content.slice(name === 'fetch' ? 1 : 0, end + 1));
    // `fetch first row only` means one.
    if (numbers.length === 0) return [ordinal(1)];
    return numbers.map((number) => reader.over(number).wholeExpression());
  };
  // In `limit a, b` the first number is the offset.
  const [limit, offset] = [...numbersIn('limit'), ...numbersIn('fetch')].reverse();
  const tokens = clauses.flatMap((clause) => clause.tokens);
  return {
    text: spaced(tokens),
    limit,
    offset: offset ?? numbersIn('offset')[0],
    withTies: tokens.some((token) => is(token, 'ties')),
  };
}

function parseCtes(reader: Reader, clause: Tokens): Cte[] {
  const isRecursive = is(clause[1], 'recursive');
  // The commas of SEARCH and CYCLE part no CTEs.
  const entries = splitList(clause.slice(isRecursive ? 2 : 1)).filter((entry) =>
    entry.some((token) => is(token, 'as')),
  );
  return entries.map((entry) => {
    const name = entry[0]?.key ?? '';
    const body = entry.slice(2).find(isParenthesized)?.children ?? [];
    // SQLite needs no RECURSIVE for a union that reads itself.
    const mayReadItself =
      body.some((token) => is(token, 'union')) &&
      body.some((token) => isName(token) && token.key === name);
    const select = reader.parser.subquery(reader.over(body));
    return {
      name,
      columnNames: namesIn(entry[1]),
      select,
      seesItself: isRecursive || mayReadItself,
    };
  });
}

/** What follows a clause's keywords, if the clause is there. */
function contentOf(clauses: readonly Clause[], name: ClauseName): Tokens | undefined {
  const tokens = clauses.find((clause) => clause.name === name)?.tokens;
  const content = tokens?.slice(name === 'group' || name === 'order' ? 2 : 1);
  if (tokens && content?.length === 0) throw damaged(tokens);
  return content;
}

function entriesOf(list: Tokens): Tokens[] {
  const entries = splitList(list);
  if (entries.some(({ length }) => length === 0)) throw damaged(list);
  return entries;
}
