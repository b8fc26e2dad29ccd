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
export interface Asker {
  readonly bind: Bind;
  ask(questions: readonly Question[]): Promise<Fact[][]>;
}

/**
 * The facts that have been loaded through one connection pool. Answers are shared, but not look-ups
 * under way: a transaction that waited for one queued behind its own connection would hang.
 */
export class Catalog {
  readonly #tables = new BoundedMap<string, Table>(10_000);
  readonly #functions = new BoundedMap<string, CallKind>(10_000);

  /** The facts for a query, if they are all at hand. */
  cached(select: Select, dialect: Dialect): Facts | undefined {
    const { tables, calls } = namedIn(select, dialect);
    const facts = { tables: pick(this.#tables, tables), functions: pick(this.#functions, calls) };
    const isWhole = facts.tables.size === tables.size && facts.functions.size === calls.size;
    return isWhole ? facts : undefined;
  }

  /** Loads all the facts for a query, in one statement. */
  async load(select: Select, dialect: Dialect, { bind, ask }: Asker): Promise<Facts> {
    const { tables, calls } = namedIn(select, dialect);
    const subjects = [
      ...[...tables.values()].map((name) => dialect.catalog.table(name, bind)),
      ...[...calls.values()].map(({ name, args }) => [
        dialect.catalog.function?.(name, args.length, bind) as Question,
      ]),
    ];
    const answers = await ask(subjects.flat());
    const next = (): Fact[] => answers.splice(0, subjects.shift()?.length).flat();

    for (const name of tables.keys()) {
      const table = tableFrom(next(), dialect);
      // An unchanged table stays the same object, so that what was compiled from it stays valid.
      const isSame = JSON.stringify(this.#tables.get(name)) === JSON.stringify(table);
      if (!isSame) this.#tables.set(name, table);
    }
    for (const signature of calls.keys()) this.#functions.set(signature, kindOfAll(next()));
    return { tables: pick(this.#tables, tables), functions: pick(this.#functions, calls) };
  }
}

export const catalogOf = memoized((_pool: object) => new Catalog());

export function sameFacts(a: Facts | undefined, b: Facts): boolean {
  const sameIn = (kind: keyof Facts): boolean =>
    [...b[kind]].every(([name, fact]) => a?.[kind].get(name) === fact);
  return a !== undefined && sameIn('tables') && sameIn('functions');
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

function pick<Value>(
  cache: BoundedMap<string, Value>,
  names: Map<string, unknown>,
): Map<string, Value> {
  const found = new Map<string, Value>();
  for (const name of names.keys()) {
    const value = cache.get(name);
    if (value) found.set(name, value);
  }
  return found;
}

/** We can't tell which of several functions a call means, so they have to agree. */
function kindOfAll(facts: readonly Fact[]): CallKind {
  const kinds = new Set(facts.filter((fact) => fact.about === 'function').map(({ kind }) => kind));
  return kinds.size === 1 ? ([...kinds][0] as CallKind) : 'unknown';
}
