import { BoundedMap, memoized, remember } from '../../cache.js';
import type { Question } from '../dialects/catalog.js';
import type { Dialect } from '../dialects/dialect.js';
import { builtInKind, type CallKind } from '../dialects/functions.js';
import type { Bind } from '../parse/markers.js';
import { type Tokens, textOf } from '../parse/token.js';
import type { Call, Select } from '../parse/tree.js';
import { callsOf, relationsIn, selectsIn } from '../parse/walk.js';
import { type Facts, signatureOf } from './schema.js';
import { type Fact, type Table, tableFrom } from './table.js';

/** Sends questions as one statement, and gives the rows of each. */
interface Asker {
  readonly bind: Bind;
  ask(questions: readonly Question[]): Promise<Fact[][]>;
}

/** A migration is seen after this long, if it has not caused an error before. */
const LIFETIME_MS = 60_000;

type Cache<Value> = BoundedMap<string, { readonly value: Value; expiry: number }>;

/**
 * The facts that have been loaded through one connection pool. Answers are shared, but not look-ups
 * under way: a transaction that waited for one queued behind its own connection would hang.
 */
class Catalog {
  readonly #tables: Cache<Table> = new BoundedMap(10_000);
  readonly #functions: Cache<CallKind> = new BoundedMap(10_000);

  /** The facts for a query, if they are all at hand and none has expired. */
  cached(select: Select, dialect: Dialect): Facts | undefined {
    const { tables, calls } = namedIn(select, dialect);
    const facts = { tables: new Map(), functions: new Map(), expiry: Number.POSITIVE_INFINITY };
    const take = <Value>(cache: Cache<Value>, name: string, into: Map<string, Value>): void => {
      const entry = cache.get(name);
      facts.expiry = Math.min(facts.expiry, entry?.expiry ?? 0);
      if (entry) into.set(name, entry.value);
    };
    for (const name of tables.keys()) take(this.#tables, name, facts.tables);
    for (const signature of calls.keys()) take(this.#functions, signature, facts.functions);
    return facts.expiry > Date.now() ? facts : undefined;
  }

  /** Loads all the facts for a query, in one statement. */
  async load(select: Select, dialect: Dialect, { bind, ask }: Asker): Promise<Facts> {
    const { tables, calls } = namedIn(select, dialect);
    const { table: aboutTable, function: aboutFunction } = dialect.catalog;
    const subjects = [
      ...[...tables.values()].map((name) => aboutTable(name, bind)),
      ...[...calls.values()].map(({ name, args }) => [
        aboutFunction?.(name, args.length, bind) as Question,
      ]),
    ];
    const expiry = Date.now() + LIFETIME_MS;
    const answers = await ask(subjects.flat());
    const nextSubject = (): Fact[] => answers.splice(0, subjects.shift()?.length).flat();

    const facts = {
      tables: new Map<string, Table>(),
      functions: new Map<string, CallKind>(),
      expiry,
    };
    for (const name of tables.keys()) {
      const [known, loaded] = [this.#tables.get(name)?.value, tableFrom(nextSubject(), dialect)];
      // An unchanged table stays the same object, so that what was compiled from it stays valid.
      const value = known && JSON.stringify(known) === JSON.stringify(loaded) ? known : loaded;
      facts.tables.set(name, value);
      this.#tables.set(name, { value, expiry });
    }
    for (const signature of calls.keys()) {
      const value = kindOfAll(nextSubject());
      facts.functions.set(signature, value);
      this.#functions.set(signature, { value, expiry });
    }
    return facts;
  }

  /** Lets these facts expire now. */
  forget(facts: Facts): void {
    const entries = [
      ...[...facts.tables.keys()].map((name) => this.#tables.get(name)),
      ...[...facts.functions.keys()].map((name) => this.#functions.get(name)),
    ];
    for (const entry of [facts, ...entries]) if (entry) entry.expiry = 0;
  }
}

export const catalogOf = memoized((_pool: object) => new Catalog());

export function sameFacts(a: Facts, b: Facts): boolean {
  const sameIn = (kind: 'tables' | 'functions'): boolean =>
    [...b[kind]].every(([name, fact]) => a[kind].get(name) === fact);
  return sameIn('tables') && sameIn('functions');
}

/** All the tables that a query may read, and the functions that may change which rows it has. */
function namedIn(
  query: Select,
  dialect: Dialect,
): { tables: Map<string, Tokens>; calls: Map<string, Call> } {
  const tables = new Map<string, Tokens>();
  const calls = new Map<string, Call>();
  for (const select of selectsIn([query])) {
    for (const { name } of relationsIn(select.from)) if (name) tables.set(textOf(name), name);
    for (const call of dialect.catalog.function ? callsOf(select) : []) {
      if (builtInKind(call, dialect.functions) === 'unknown')
        remember(calls, signatureOf(call), () => call);
    }
  }
  return { tables, calls };
}

/** We can't tell which of several functions a call means, so they have to agree. */
function kindOfAll(facts: readonly Fact[]): CallKind {
  const kinds = new Set(facts.filter((fact) => fact.about === 'function').map(({ kind }) => kind));
  return kinds.size === 1 ? ([...kinds][0] as CallKind) : 'unknown';
}
