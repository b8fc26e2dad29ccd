import { UnsupportedQuery } from '../../../errors.js';
import type { Dialect } from '../../dialects/dialect.js';
import type { Token, Tokens } from '../../parse/token.js';
import { kindOf } from '../../syntax/calls.js';
import {
  columnsIn,
  ordinal,
  ordinalOf,
  pathOf,
  qualified,
  sameExpression,
  substitute,
} from '../../syntax/expression.js';
import type { Relation } from '../../syntax/from.js';
import type { OrderItem } from '../../syntax/order-by.js';
import { readSelect, type Select } from '../../syntax/select.js';
import { type Item, isAlias } from '../../syntax/select-list.js';
import type { Catalog } from './catalog.js';
import { columnNames, hasPlace, referenceTo, spelledOut } from './result-columns.js';

/**
 * What the names in a query mean. ORDER BY and GROUP BY can use aliases and ordinals, which WHERE
 * and the select list can't, so each is traced to an expression over the query's tables.
 */
export class Names {
  readonly select: Select;
  readonly dialect: Dialect;
  readonly catalog: Catalog;

  constructor(select: Select, catalog: Catalog) {
    this.select = select;
    this.dialect = catalog.query.dialect;
    this.catalog = catalog;
  }

  /** The names of a select whose unknown functions have been looked up. */
  static async open(select: Select, catalog: Catalog): Promise<Names> {
    const { dialect } = catalog.query;
    const callKinds = new Set(select.callKinds);
    for (const call of select.calls) {
      if (kindOf(call, dialect.functions) === 'unknown') callKinds.add(await catalog.kindOf(call));
    }
    return new Names({ ...select, callKinds }, catalog);
  }

  /** The names inside a subquery or CTE, if it is a SELECT that we can read. */
  async inner({ query }: Pick<Relation, 'query'>): Promise<Names | undefined> {
    const { dialect, catalog } = this;
    try {
      return query && (await Names.open(readSelect(query.tokens, dialect, query.ctes), catalog));
    } catch (error) {
      if (error instanceof UnsupportedQuery) return undefined;
      throw error;
    }
  }

  /** What a term of ORDER BY sorts by, if we can tell. */
  sortedBy({ expression, collation }: OrderItem): Promise<Tokens | undefined> {
    if (this.select.compound) return this.#resultName(expression);
    const prefersColumn = collation.length > 0 && !this.dialect.names.aliasesUnderCollate;
    return prefersColumn ? this.grouped(expression) : this.ordered(expression);
  }

  /** In ORDER BY, a lone name is first of all a column of the result. */
  async ordered(tokens: Tokens): Promise<Tokens | undefined> {
    const place = ordinalOf(tokens);
    if (place !== undefined) return (await this.#itemAt(place))?.expression;
    // MySQL's drivers write values into the text, where a number is an ordinal.
    if (tokens.length === 1 && tokens[0]?.kind === 'parameter') return undefined;
    const path = pathOf(tokens);
    if (!path)
      return this.dialect.names.aliasesInExpressions ? this.#withoutAliases(tokens) : tokens;
    if (path.qualifier) return tokens;

    const { items, from } = this.select;
    const named = items.findIndex(({ name }) => name?.key === path.name.key);
    if (named >= 0 || from.relations.length > 1) {
      const earlier = named < 0 ? items : items.slice(0, named);
      const owner = await this.#owner(
        path.name,
        earlier.flatMap((item) => this.starred(item) ?? []),
      );
      // Stored cursors know a subquery's column by its bare name, where that is enough.
      const others = from.relations.filter((relation) => relation !== owner);
      const qualifies =
        owner?.table || named >= 0 || (owner && (await this.#owner(path.name, others)));
      if (owner && qualifies) return qualified(owner.alias, path.name);
    }
    return items[named]?.expression ?? tokens;
  }

  /** In GROUP BY, it is first of all a column of a table. */
  async grouped(tokens: Tokens): Promise<Tokens | undefined> {
    const path = pathOf(tokens);
    if (!path) return this.ordered(tokens);
    return (path.qualifier ? undefined : await this.#aliased(path.name)) ?? tokens;
  }

  /** A compound query is ordered by the columns of its result alone. */
  async #resultName(tokens: Tokens): Promise<Tokens | undefined> {
    const place = ordinalOf(tokens);
    if (place) {
      const columns = await spelledOut(this, 'current');
      return hasPlace(columns, place - 1) ? referenceTo(this, columns, place - 1) : undefined;
    }

    const { items } = this.select;
    const isLoneName = tokens.length === 1 && pathOf(tokens) !== undefined;
    const item =
      items.find(({ name }) => isLoneName && name?.key === tokens[0]?.key) ??
      items.find(({ expression }) => sameExpression(expression, tokens));
    const path = pathOf(tokens);
    return (item && referenceTo(this, items, items.indexOf(item))) ?? (path && [path.name]);
  }

  /** The alias of the select list's item that is this very expression, if no other has that name. */
  aliasOf(expression: Tokens): Token | undefined {
    const { items } = this.select;
    const item = items.filter(isAlias).find((one) => one.expression === expression);
    const isRival = (other: Item): boolean =>
      other !== item && (other.star !== undefined || other.name?.key === item?.name.key);
    return item?.name.kind === 'string' || items.some(isRival) ? undefined : item?.name;
  }

  /** How ORDER BY can name an expression, so that no column of the result is taken for it. */
  async inOrderBy(expression: Tokens): Promise<Tokens> {
    const { compound, items } = this.select;
    if (compound) {
      // SQLite looks a name up among a branch's tables, where two may have it.
      const at = items.findIndex(({ name }) => name?.key === expression[0]?.key);
      return hasPlace(items, at) ? ordinal(at + 1) : expression;
    }
    // MySQL does not always see that an expression written twice is the one that it grouped by.
    const alias = this.aliasOf(expression);
    if (alias) return [alias];
    const name = expression.length === 1 ? pathOf(expression)?.name : undefined;
    return name && this.#alias(name) ? qualified(await this.tableOf(name), name) : expression;
  }

  /** The qualifier that a column's name leaves out, if we can tell. */
  async tableOf(name: Token): Promise<Token | undefined> {
    const { relations } = this.select.from;
    return (relations.length === 1 ? relations[0] : await this.#owner(name, relations))?.alias;
  }

  /** The relations whose columns a `*` stands for, if it is one and stands for just those. */
  starred({ star }: Item): readonly Relation[] | undefined {
    const { relations, mergesColumns } = this.select.from;
    if (star?.table) return relations.filter(({ alias }) => alias?.key === star.table?.key);
    return star && !mergesColumns ? relations : undefined;
  }

  async #itemAt(place: number): Promise<Item | undefined> {
    const columns = await spelledOut(this, 'current', this.select.items.slice(0, place));
    return hasPlace(columns, place - 1) ? columns[place - 1] : undefined;
  }

  async #withoutAliases(tokens: Tokens): Promise<Tokens> {
    const meanings = new Map<string, Tokens | undefined>();
    for (const { name, qualifier } of columnsIn(tokens)) {
      if (!qualifier) meanings.set(name.key, await this.#aliased(name));
    }
    return substitute(tokens, ({ key }) => meanings.get(key));
  }

  /** What an alias stands for, unless a table has a column of that name. */
  async #aliased(name: Token): Promise<Tokens | undefined> {
    const expression = this.#alias(name)?.expression;
    const { relations } = this.select.from;
    if (!expression || (await this.#owner(name, relations))) return undefined;
    // As in `lower(name) as name`: then it is a column of a relation that we can't see into.
    const usesName = columnsIn(expression).some((column) => column.name.key === name.key);
    for (const relation of usesName ? relations : []) {
      if (!(await columnNames(this, relation, 'known'))) return undefined;
    }
    return expression;
  }

  #alias({ key }: Token): Item | undefined {
    return this.select.items.find((item) => isAlias(item) && item.name.key === key);
  }

  async #owner({ key }: Token, relations: readonly Relation[]): Promise<Relation | undefined> {
    for (const relation of relations) {
      const columns = relation.table
        ? (await this.catalog.table(relation)).columns.map(({ name }) => name)
        : await columnNames(this, relation, 'known');
      if (columns?.some((name) => name.key === key)) return relation;
    }
    return undefined;
  }
}
