import { type Tokens, textOf } from '../../parse/token.js';
import { isConstant, operand, ordinalOf, sameExpression } from '../../syntax/expression.js';
import { type OrderItem, orderItem, readOrderBy } from '../../syntax/order-by.js';
import { type DerivedKey, deriveKey, type KeyPart } from '../key.js';
import type { Names } from '../names/names.js';
import { inheritedOrder } from './inherited-order.js';
import { nullTestOf } from './null-test.js';
import { nullsComeFirst, type Term } from './term.js';

/** The query's order, with its ties broken by the row's key. */
export interface Order {
  readonly terms: readonly Term[];
  /** How many leading terms it takes to single out a row of the first table. */
  readonly firstTableTerms: number;
  /** The indexes of the terms that make up the key. None if it takes them all. */
  readonly keyTerms: readonly number[];
  /** Why there is no key, if there is none. */
  readonly missingKey: string | undefined;
  /** Whether two rows may have the same values in all the terms. */
  readonly mayTie: boolean;
  /** A term that could not be traced to an expression, as written. */
  readonly untraced: string | undefined;
  /** Whether it is that of a subquery, a CTE, a view or a search. */
  readonly isInherited: boolean;
  /** Whether there is such an order, and we can't read it. */
  readonly isLost: boolean;
}

/** `key`: the columns that the program named; none if the order is unique as written. */
export async function readOrder(
  names: Names,
  key: readonly Tokens[] | undefined,
  inherits: boolean,
): Promise<Order> {
  const list = new TermList(names);
  const own = readOrderBy(names.select.orderBy);
  const found = inherits && own.length === 0 ? await inheritedOrder(names) : [];
  const isLost = found === 'unreadable';
  const inherited = isLost ? [] : found;
  for (const item of own) await list.addAsWritten(item);
  for (const item of inherited) await list.addExpression(item);

  // The key follows the last term's direction, so that one index still serves the whole order.
  const descending = [...own, ...inherited].at(-1)?.descending ?? false;
  const derived = await keyToDerive(names, key, isLost);
  const parts = 'missing' in derived ? [] : derived;
  for (const { expression } of parts) await list.addExpression(orderItem(expression, descending));
  const named: KeyPart[] = [];
  for (const column of key ?? [])
    named.push({ expression: await list.addAsWritten(orderItem(column, descending)) });

  const placeOf = ({ expression }: KeyPart): number => list.placeOf(expression);
  const neverNull = parts.filter((part) => part.neverNull).map(placeOf);
  const firstTable = parts.filter(({ relation }) => relation === names.select.from.relations[0]);
  const terms = list.terms.map((term, at) => ({ ...term, nullable: !neverNull.includes(at) }));
  return {
    terms,
    firstTableTerms:
      firstTable.length > 0 ? Math.max(...firstTable.map(placeOf)) + 1 : terms.length,
    keyTerms: [...parts, ...named].map(placeOf).filter((at) => at >= 0),
    missingKey: 'missing' in derived ? derived.missing : undefined,
    mayTie: 'missing' in derived || parts.some((part) => part.mayTie),
    untraced: list.untraced,
    isInherited: inherited.length > 0,
    isLost,
  };
}

async function keyToDerive(
  names: Names,
  key: readonly Tokens[] | undefined,
  isLost: boolean,
): Promise<DerivedKey> {
  // DISTINCT ON has to lead the order, whatever key is given.
  if (key && names.select.distinctOn.length === 0) return [];
  // With no ORDER BY of ours, the database keeps the order that we can't read.
  if (isLost && !names.catalog.query.declaredKey) return { missing: 'its order is hidden' };
  return deriveKey(names);
}

/** Collects terms, and leaves out those that could not change the order. */
class TermList {
  readonly terms: Term[] = [];
  untraced: string | undefined;
  readonly #names: Names;

  constructor(names: Names) {
    this.#names = names;
  }

  /** For a term as ORDER BY has it. Returns the expression that it stands for. */
  async addAsWritten(item: OrderItem): Promise<Tokens> {
    const { expression: written } = item;
    const traced = await this.#names.sortedBy(item);
    if (!traced) this.untraced = textOf(written);
    const traceable = { ...item, expression: traced ?? written };
    const needsResultName = traced && this.#names.select.compound && !ordinalOf(written);
    await (needsResultName ? this.addExpression(traceable) : this.#add(traceable, written));
    return traced ?? written;
  }

  /** For an expression over the query's tables. */
  async addExpression(item: OrderItem): Promise<void> {
    await this.#add(item, await this.#names.inOrderBy(item.expression));
  }

  /** The index of the term that sorts by this expression, or -1. */
  placeOf(expression: Tokens): number {
    return this.terms.findIndex(
      (term) => !term.collation && sameExpression(term.expression, expression),
    );
  }

  async #add(item: OrderItem, written: Tokens): Promise<void> {
    const { select, dialect } = this.#names;
    const {
      expression,
      collation,
      descending,
      nullsFirst = nullsComeFirst(dialect, descending),
    } = item;
    if (isConstant(expression) && !this.untraced && !select.compound) return;
    if (this.placeOf(expression) >= 0 && collation.length === 0) return;
    const term = {
      expression,
      operand: operand(expression),
      written: textOf(written),
      collation: collation.length > 0 ? ` ${textOf(collation)}` : '',
      descending,
      nullsFirst,
      nullable: true,
    };
    this.terms.push({ ...term, nullTest: await nullTestOf(this.#names, term) });
  }
}
