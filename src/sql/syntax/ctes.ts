import { is, isName, isParenthesized, splitList, type Token, type Tokens } from '../parse/token.js';

/** A query that another reads from, with the CTEs that it can see. */
export interface InnerQuery {
  readonly tokens: Tokens;
  readonly ctes: readonly Cte[];
  readonly isRecursive: boolean;
}

export interface Cte {
  readonly name: string;
  /** The names that it gives its columns, if it lists them. */
  readonly columnNames: Tokens;
  /** Unset where it is still being defined. */
  readonly query: InnerQuery | undefined;
}

/** The CTEs that hold after a WITH clause. The last of a name is the one that counts. */
export function readCtes(clause: Tokens, outer: readonly Cte[]): readonly Cte[] {
  const seesItself = is(clause[1], 'recursive');
  const entries = splitList(clause.slice(seesItself ? 2 : 1));
  const undefinedYet = entries.map(([name]) => ({
    name: name?.key ?? '',
    columnNames: [],
    query: undefined,
  }));

  const defined = [...outer];
  for (const [at, entry] of entries.entries()) {
    const name = entry[0]?.key ?? '';
    const tokens = entry.slice(2).find(isParenthesized)?.children ?? [];
    const ctes = [...defined, ...undefinedYet.slice(seesItself ? at : at + 1)];
    const isRecursive =
      tokens.some((token) => is(token, 'union')) &&
      tokens.some((token) => isName(token) && token.key === name);
    defined.push({ name, columnNames: namesIn(entry[1]), query: { tokens, ctes, isRecursive } });
  }
  return defined;
}

/** The names in a list such as `(id, label)`. */
export function namesIn(list: Token | undefined): Tokens {
  return isParenthesized(list) ? splitList(list.children).flatMap((part) => part.slice(0, 1)) : [];
}
