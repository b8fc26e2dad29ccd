import { isQuery } from './clauses.js';
import { takePath } from './operand.js';
import type { Reader } from './reader.js';
import { is, isName, isParenthesized, namesIn, type Token, type Tokens, wordSet } from './token.js';
import type { Expression, Join, JoinList, Relation } from './tree.js';

const JOIN_WORDS = ['natural', 'inner', 'cross', 'left', 'right', 'full', 'outer'];
const HINT_WORDS = wordSet('tablesample indexed not use force ignore partition for');

/** A join that is being read. `start` is the index of its first token. */
type OpenJoin = Join & { readonly start: number; readonly rightStart: number };

export function parseFrom(reader: Reader): JoinList {
  const first = parseItem(reader);
  const joins: OpenJoin[] = [];
  while (!reader.isDone) {
    const start = reader.at;
    reader.at += joinLength(reader);
    const join = reader.at > start ? openJoin(reader, start) : closeNested(reader, joins);
    if (!join) return opaqueList(reader);
    joins.push(withCondition(reader, join));
  }
  return { kind: 'joins', tokens: reader.tokens, first, joins };
}

/** How many tokens open a join here, if any do. */
function joinLength(reader: Reader): number {
  if (is(reader.peek(), ',')) return 1;
  // After `for` comes an index hint, as in `use index for join`.
  if (is(reader.peek(-1), '.', 'for')) return 0;
  let length = 0;
  while (is(reader.peek(length), ...JOIN_WORDS)) length++;
  return is(reader.peek(length), 'join', 'straight_join') ? length + 1 : 0;
}

function openJoin(reader: Reader, start: number): OpenJoin {
  const words = reader.since(start).map(({ key }) => key);
  const type = (['left', 'right', 'full'] as const).find((word) => words.includes(word)) ?? 'inner';
  const rightStart = reader.at;
  const right = parseItem(reader);
  const mergesColumns = words.includes('natural');
  return { tokens: [], type, right, on: undefined, mergesColumns, start, rightStart };
}

/** In `a join b join c on x on y`, the second ON shows that `b join c` is nested. */
function closeNested(reader: Reader, joins: OpenJoin[]): OpenJoin | undefined {
  const at = joins.findLastIndex(
    ({ on, mergesColumns, tokens }) => !on && !mergesColumns && !is(tokens[0], ',', 'cross'),
  );
  if (at < 0) return undefined;
  const [outer, ...inner] = joins.splice(at) as [OpenJoin, ...OpenJoin[]];
  const tokens = reader.since(outer.rightStart);
  return { ...outer, right: { kind: 'joins', tokens, first: outer.right, joins: inner } };
}

function withCondition(reader: Reader, join: OpenJoin): OpenJoin {
  const on = reader.take('on') ? reader.over(takePart(reader)).wholeExpression() : undefined;
  const hasUsing = !on && reader.take('using');
  if (hasUsing) takePart(reader);
  const mergesColumns = join.mergesColumns || hasUsing;
  return { ...join, on, mergesColumns, tokens: reader.since(join.start) };
}

/** The tokens up to the next join or condition. */
function takePart(reader: Reader): Tokens {
  const start = reader.at;
  const isAtCondition = (): boolean =>
    is(reader.peek(), 'on', 'using') && !is(reader.peek(-1), '.');
  while (!reader.isDone && !isAtCondition() && joinLength(reader) === 0) reader.next();
  return reader.since(start);
}

function parseItem(outer: Reader): Relation | JoinList {
  const reader = outer.over(takePart(outer));
  const { tokens } = reader;
  const only = reader.take('only');
  const isLateral = reader.take('lateral');
  const content = parseContent(reader);

  const [group] = tokens;
  if (tokens.length === 1 && isParenthesized(group) && !content.select) {
    const holdsJoins = !isQuery(group.children) && !reader.isTooDeep;
    if (holdsJoins) return { ...parseFrom(reader.over(group.children)), tokens };
  }

  reader.takePhrase('with', 'ordinality');
  const hintStart = reader.at;
  if (reader.take('partition')) reader.next();
  const partition = reader.since(hintStart);
  const alias = takeAlias(reader);
  const columnNames = alias && isParenthesized(reader.peek()) ? namesIn(reader.next()) : [];
  return {
    kind: 'relation',
    tokens,
    ...content,
    alias,
    columnNames,
    hints: [...partition, ...reader.takeRest()],
    only,
    isLateral: isLateral || content.expression?.kind === 'call',
  };
}

function parseContent(reader: Reader): Pick<Relation, 'name' | 'select' | 'expression'> {
  const start = reader.at;
  const first = reader.peek();
  if (reader.takePhrase('rows', 'from')) {
    const calls = reader.over([reader.next() ?? (first as Token)]).expression();
    return { expression: callOf('rows from', reader.since(start), calls) };
  }
  if (isParenthesized(first)) {
    const select = reader.parser.subquery(reader.over(first.children));
    reader.next();
    return select ? { select } : { expression: opaque([first]) };
  }

  const isPath = takePath(reader).every(isName);
  if (!first || !isPath) return { expression: opaque(reader.since(start)) };
  const isBareCall = first.kind === 'word' && reader.parser.grammar.bareFunctions.has(first.key);
  if (isParenthesized(reader.peek())) reader.next();
  else if (!isBareCall) return { name: reader.since(start) };
  return { expression: reader.over(reader.since(start)).wholeExpression() };
}

function takeAlias(reader: Reader): Token | undefined {
  const hasAs = reader.take('as');
  const next = reader.peek();
  const isHint = next?.kind === 'word' && HINT_WORDS.has(next.key);
  return isName(next) && (hasAs || !isHint) ? reader.next() : undefined;
}

function callOf(name: string, tokens: Tokens, argument: Expression): Expression {
  return { kind: 'call', tokens, operands: [argument], name, args: [argument], role: undefined };
}

function opaque(tokens: Tokens): Expression {
  return { kind: 'opaque', tokens, operands: [] };
}

/** For a FROM whose joins we can't follow. */
function opaqueList({ tokens }: Reader): JoinList {
  const bare = { alias: undefined, columnNames: [], hints: [], only: false, isLateral: false };
  const first = { kind: 'relation', tokens, expression: opaque(tokens), ...bare } as const;
  return { kind: 'joins', tokens, first, joins: [] };
}
