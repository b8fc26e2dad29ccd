import { BoundedMap, remember } from '../../../cache.js';
import type { Question } from '../../dialects/catalog.js';
import type { Bind } from '../../parse/markers.js';
import { type Token, type Tokens, textOf } from '../../parse/token.js';
import type { Query } from '../../send/query.js';
import { Sender } from '../../send/sender.js';
import type { Call, CallKind } from '../../syntax/calls.js';
import type { Relation } from '../../syntax/from.js';

export interface Column {
  readonly name: Token;
  readonly type: string;
  /** Empty for a type that has none. Unset if we can't tell. */
  readonly collation: string | undefined;
  /** Where it stands in the table's indexes, at best. This may be stale, so only speed may rest on it. */
  readonly indexed: 'first' | 'later' | undefined;
  /** Whether `*` leaves it out. */
  readonly hidden: boolean;
  /** Only ever true of a primary key: a plain NOT NULL is too easily dropped to rely on. */
  readonly neverNull: boolean;
}

export interface Table {
  readonly columns: readonly Column[];
  /** Empty if it has none, or if this role may not read it. */
  readonly primaryKey: readonly Column[];
  readonly hidesKey: boolean;
  readonly hasChildren: boolean;
  readonly hasExpressionIndex: boolean;
}

export interface UniqueIndex {
  readonly columns: readonly string[];
  readonly mayHoldNulls: boolean;
}

/** A view's SQL, or what else is known of a name. */
export type Definition =
  { readonly view: string; readonly isMaterialized: boolean } | 'table' | 'unknown';

const INDEXED = [undefined, 'first', 'later'] as const;

const NO_TABLE: Table = {
  columns: [],
  primaryKey: [],
  hidesKey: false,
  hasChildren: false,
  hasExpressionIndex: false,
};

/**
 * What is kept for a pool: nothing that an ordinary migration would turn into lost rows. Answers are
 * shared, but not look-ups under way: a transaction that waited for one queued behind its own
 * connection would hang.
 */
class Known {
  readonly tables = new BoundedMap<string, Table>(10_000);
  readonly definitions = new BoundedMap<string, Definition>(10_000);
  readonly lacksUniqueIndex = new BoundedMap<string, true>(10_000);
  readonly callKinds = new BoundedMap<string, CallKind>(10_000);
}

const pools = new WeakMap<object, Known>();

/** What the database says about a query's tables and functions. */
export class Catalog {
  readonly query: Query;
  /** False once an answer was given that a migration could outdate, so no plan may keep it. */
  lasting = true;
  readonly #known: Known;
  /** The tables that were looked up just now. */
  readonly #current = new Map<string, Table>();

  constructor(query: Query) {
    this.query = query;
    this.#known = remember(pools, query.pool, () => new Known());
  }

  /** It has no columns if the relation is not a table or view. */
  async table({ table }: Relation): Promise<Table> {
    if (!table) return NO_TABLE;
    return this.#known.tables.get(textOf(table)) ?? this.#lookUp(table);
  }

  /** The table as it is now, for spelling out a `*`. */
  async currentTable({ table }: Relation): Promise<Table> {
    if (!table) return NO_TABLE;
    this.lasting = false;
    return this.#lookUp(table);
  }

  async definition(table: Tokens): Promise<Definition> {
    let definition = this.#known.definitions.get(textOf(table));
    if (definition) return definition;
    const [row] = await this.#ask((bind) => this.query.dialect.catalog.definition(table, bind));
    const sql = row?.[0] ?? null;
    definition = row ? 'table' : 'unknown';
    if (sql !== null) definition = { view: String(sql), isMaterialized: Number(row?.[1]) > 0 };
    this.#known.definitions.set(textOf(table), definition);
    return definition;
  }

  /** Those that can serve as a key. An index is easily dropped, so only their lack is kept. */
  async uniqueIndexes(table: Tokens): Promise<UniqueIndex[]> {
    const { uniqueIndexes } = this.query.dialect.catalog;
    if (!uniqueIndexes || this.#known.lacksUniqueIndex.get(textOf(table))) return [];
    const byIndex = new Map<string, unknown[][]>();
    for (const row of await this.#ask((bind) => uniqueIndexes(table, bind))) {
      remember(byIndex, String(row[0]), () => []).push(row);
    }

    const indexes = [...byIndex.values()]
      .filter((rows) => rows.every(([, , canServe]) => Number(canServe)))
      .map((rows) => ({
        columns: rows.map(([, name]) => String(name)),
        mayHoldNulls: rows.some(([, , , mayBeNull]) => Number(mayBeNull)),
      }));
    if (indexes.length > 0) this.lasting = false;
    else this.#known.lacksUniqueIndex.set(textOf(table), true);
    return indexes;
  }

  /** What a function that the dialect has not heard of does, where the database can say. */
  async kindOf({ name, args }: Call): Promise<CallKind> {
    const { functions } = this.query.dialect.catalog;
    const signature = `${name}/${args.length}`;
    const known = this.#known.callKinds.get(signature);
    if (known || !functions) return known ?? 'unknown';

    const found = await this.#ask((bind) => functions(name, args.length, bind));
    const allAre = (at: number): boolean =>
      found.length > 0 && found.every((row) => Number(row[at]));
    let kind: CallKind = 'unknown';
    if (allAre(0)) kind = 'aggregate';
    if (allAre(1)) kind = 'set-returning';
    this.#known.callKinds.set(signature, kind);
    return kind;
  }

  async #lookUp(name: Tokens): Promise<Table> {
    const text = textOf(name);
    const current = this.#current.get(text);
    if (current) return current;

    const rows = await this.#ask((bind) => this.query.dialect.catalog.columns(name, bind));
    // If the table is missing, the database's own error says so best.
    if (rows.length === 0) await this.#ask(() => ({ select: ['1'], rest: `from ${text} limit 0` }));
    const table = this.#tableIn(rows);
    this.#current.set(text, table);
    // Another role may read the key, and children may be dropped.
    if (rows.length === 0 || table.hidesKey || table.hasChildren) this.lasting = false;
    else this.#known.tables.set(text, table);
    return table;
  }

  #tableIn(rows: unknown[][]): Table {
    const { dialect } = this.query;
    const [keySize = 0, keyIsStrict, hasChildren, hasExpressionIndex] =
      rows[0]?.slice(6).map(Number) ?? [];
    const key: Column[] = [];
    const columns = rows.map(([name, type, collation, hidden, indexPlace, keyPlace]) => {
      const column: Column = {
        name: dialect.grammar.tokenize(dialect.quote(String(name))).tokens[0] as Token,
        type: String(type),
        collation: collation?.toString(),
        indexed: INDEXED[Math.min(Number(indexPlace ?? 0), 2)],
        hidden: Number(hidden) > 0,
        neverNull: Number(keyPlace) > 0 && Boolean(keyIsStrict),
      };
      if (Number(keyPlace) > 0) key[Number(keyPlace) - 1] = column;
      return column;
    });
    const hidesKey = key.filter(Boolean).length < keySize;
    return {
      columns,
      primaryKey: hidesKey ? [] : key,
      hidesKey,
      hasChildren: Boolean(hasChildren),
      hasExpressionIndex: Boolean(hasExpressionIndex),
    };
  }

  #ask(question: (bind: Bind) => Question): Promise<unknown[][]> {
    const sender = new Sender(this.query);
    const { select, rest } = question(sender.bind);
    return sender.ask(select, rest && ` ${rest}`);
  }
}

/** For the inside of a view, whose tables the user may have no right even to name. */
export class BlindCatalog extends Catalog {
  override table = async (): Promise<Table> => NO_TABLE;
  override currentTable = this.table;
  override definition = async (): Promise<Definition> => 'unknown';
  override kindOf = async (): Promise<CallKind> => 'unknown';
}
