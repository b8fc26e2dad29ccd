import { type Tokens, textOf } from '../../parse/token.js';
import { operand, ordinalOf, pathOf, sameExpression } from '../../syntax/expression.js';
import type { Select } from '../../syntax/select.js';
import type { Item } from '../../syntax/select-list.js';
import { deriveKey } from '../key.js';
import type { Column } from '../names/catalog.js';
import { columnOf, compareAlike } from '../names/column-of.js';
import type { Names } from '../names/names.js';
import { hasPlace, spelledOut } from '../names/result-columns.js';
import type { Term } from '../order/term.js';
import { isRowByRow } from '../shape.js';

/** One SELECT of a union, with the order's terms as expressions over its own tables. */
export interface Branch {
  readonly select: Select;
  readonly terms: readonly Term[];
}

/** What a branch selects for a term: a column, or a constant such as the `'post'` of a feed. */
type Sorted = Column | 'text' | 'integer';

/** A union's branches, if each can be sought and limited by itself, and sorts as the whole does. */
export async function seekableBranches(
  names: Names,
  terms: readonly Term[],
): Promise<Branch[] | undefined> {
  const { branches, operators } = names.select;
  const [operator] = operators;
  // A limit on the right of EXCEPT or INTERSECT would change what it takes from the left.
  if (!operator?.startsWith('union') || operators.some((other) => other !== operator))
    return undefined;

  const first = await spelledOut(names, 'known');
  const places = terms.map(
    ({ expression }) =>
      ordinalOf(expression) ?? 1 + first.findIndex(({ name }) => name?.key === expression[0]?.key),
  );
  const found: Branch[] = [];
  const kinds: Sorted[] = [];
  for (const query of branches) {
    const branch = await names.inner({ query });
    if (!branch || !isPlain(branch.select)) return undefined;
    const columns = await spelledOut(branch, 'known');
    // Rows that UNION merges would use up the limit.
    if (operator === 'union' && !(await selectsItsKey(branch, columns))) return undefined;

    const own: Term[] = [];
    for (const [at, term] of terms.entries()) {
      const place = places[at] as number;
      const item = hasPlace(columns, place - 1) ? columns[place - 1] : undefined;
      const kind = item && !term.collation ? await sortedAs(branch, item.expression) : undefined;
      // A `*` may have changed since it was looked up, so its place alone is not trusted.
      const hasMoved =
        branch.select.items.some(({ star }) => star) &&
        item?.name?.key !== first[place - 1]?.name?.key;
      kinds[at] ??= kind as Sorted;
      if (!item || !kind || hasMoved || !sortAlike(kind, kinds[at])) return undefined;
      own.push(termIn(term, item, place, typeof kind === 'string'));
    }
    found.push({ select: branch.select, terms: own });
  }
  return found;
}

function isPlain(select: Select): boolean {
  const { orderBy, bounds, lock, ctes } = select;
  return isRowByRow(select) && [orderBy, bounds, lock, ctes].every(({ length }) => length === 0);
}

async function selectsItsKey(branch: Names, columns: readonly Item[]): Promise<boolean> {
  const key = await deriveKey(branch);
  if ('missing' in key) return false;
  return key.every(
    (part) =>
      part.neverNull &&
      columns.some(({ expression }) => sameExpression(expression, part.expression)),
  );
}

async function sortedAs(branch: Names, expression: Tokens): Promise<Sorted | undefined> {
  if (pathOf(expression)) return columnOf(branch, expression);
  const text = textOf(expression);
  if (/^'[\w ]*'$/.test(text)) return 'text';
  return /^\d{1,9}$/.test(text) ? 'integer' : undefined;
}

function sortAlike(a: Sorted, b: Sorted): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : compareAlike(a, b);
}

function termIn(term: Term, { expression }: Item, place: number, isFixed: boolean): Term {
  const written = String(place);
  return {
    ...term,
    expression,
    operand: operand(expression),
    written,
    nullTest: undefined,
    nullable: !isFixed,
    isFixed,
  };
}
