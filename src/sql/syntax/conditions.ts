import { is, isParenthesized, isSubquery, type Token, type Tokens } from '../parse/token.js';
import { type Path, pathOf } from './expression.js';

/** The parts of a condition that must all hold: `(a and b) and c` gives `a`, `b` and `c`. */
export function conjuncts(condition: Tokens): Tokens[] {
  const [only] = condition;
  if (condition.length === 1 && isParenthesized(only) && !isSubquery(only))
    return conjuncts(only.children);
  // On MySQL, `||` is an OR. A CASE has ANDs of its own.
  if (condition.some((token) => is(token, 'or', 'xor', '|', 'case'))) return [condition];

  const parts: Token[][] = condition.length > 0 ? [[]] : [];
  let isInBetween = false;
  for (const token of condition) {
    if (is(token, 'and') && !isInBetween) parts.push([]);
    else parts.at(-1)?.push(token);
    if (is(token, 'between', 'and')) isInBetween = is(token, 'between');
  }
  return parts.length > 1 ? parts.flatMap(conjuncts) : parts;
}

/** `column = other`, with the column on either side. */
export interface Equality {
  readonly column: Path;
  readonly expression: Tokens;
  readonly other: Tokens;
}

/** The equalities that a condition demands of columns. `a = b` is there both ways round. */
export function equalitiesIn(condition: Tokens): Equality[] {
  return conjuncts(condition).flatMap((part) => {
    const at = part.findIndex((token) => is(token, '='));
    const sides = [part.slice(0, at), part.slice(at + 1)];
    return sides.flatMap((expression, side) => {
      const column = at > 0 ? pathOf(expression) : undefined;
      // The `=` may be the end of `<=` or `!=`.
      const isWhole = part[at - 1]?.kind !== 'symbol' && part[at + 1]?.kind !== 'symbol';
      return column && isWhole ? { column, expression, other: sides[1 - side] as Tokens } : [];
    });
  });
}
