import { is, joinList, splitList, type Tokens, walk } from '../../parse/token.js';
import { columnsIn } from '../../syntax/expression.js';
import type { Select } from '../../syntax/select.js';
import { isAlias, readItem } from '../../syntax/select-list.js';
import type { Term } from '../order/term.js';

/** A list of the terms' expressions, and of those of the aliases they use, in any branch, subquery or CTE. */
export function definitions(select: Select, terms: readonly Term[]): Tokens {
  const aliases = new Set(
    [...walk(select.tokens)]
      .filter(([token]) => is(token, 'select'))
      .flatMap(([, at, siblings]) => {
        const end = siblings.findIndex((token, index) => index > at && is(token, 'from', 'union'));
        return splitList(siblings.slice(at + 1, end < 0 ? undefined : end));
      })
      .map((tokens) => readItem(tokens, false))
      .filter(isAlias),
  );

  const found = terms.map(({ expression }) => expression);
  // The list grows as it is read, and each alias joins it once.
  for (const expression of found) {
    const used = columnsIn(expression).map(({ name }) => name.key);
    for (const alias of aliases) {
      if (used.includes(alias.name.key) && aliases.delete(alias)) found.push(alias.expression);
    }
  }
  return joinList(found);
}
