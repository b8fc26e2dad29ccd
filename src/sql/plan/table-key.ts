import { type Token, type Tokens, textOf } from '../parse/token.js';
import { unquote } from '../parse/tokenize.js';
import { tokensOf } from '../send/query.js';
import type { Relation } from '../syntax/from.js';
import type { Catalog, Column, Table } from './names/catalog.js';

export interface KeyColumn {
  readonly name: Token;
  readonly neverNull: boolean;
  /** Set for a unique index that may hold several NULLs. Cursors throw if they meet two. */
  readonly mayTie?: boolean | undefined;
}

/** Why no key is known. */
export interface Missing {
  readonly missing: string;
}

/** The primary key, if it holds for all the rows that the relation reads. Empty if not. */
export async function enforcedKey(
  catalog: Catalog,
  relation: Relation,
): Promise<readonly Column[]> {
  const table = await catalog.table(relation);
  return standsAlone(table, relation) ? table.primaryKey : [];
}

/** The primary key, or else the one that an ORM's model declares. Empty if there is neither. */
export async function primaryKey(catalog: Catalog, relation: Relation): Promise<readonly Column[]> {
  const enforced = await enforcedKey(catalog, relation);
  if (enforced.length > 0) return enforced;

  const table = await catalog.table(relation);
  const { query } = catalog;
  const declared = query.declaredKey;
  const spelled = (name: string): string | undefined => tokensOf(query, name).at(-1)?.key;
  if (!declared || spelled(declared.table) !== relation.table?.at(-1)?.key) return [];
  const key = declared.columns.map((own) =>
    table.columns.find(({ name }) => name.key === spelled(own)),
  );
  return key.every((column) => column !== undefined) ? key : [];
}

/** The columns that make a row of a table unique: its primary key, or the next best thing. */
export async function tableKey(
  catalog: Catalog,
  relation: Relation,
  name: Tokens,
): Promise<readonly KeyColumn[] | Missing> {
  const primary = await primaryKey(catalog, relation);
  if (primary.length > 0) return primary;

  const table = await catalog.table(relation);
  if (!standsAlone(table, relation)) {
    return {
      missing: `${textOf(name)} has no primary key that holds in the tables that inherit from it`,
    };
  }
  const spare = (await rowid(catalog, table, name)) ?? (await uniqueIndex(catalog, table, name));
  const lack = table.hidesKey
    ? 'has a primary key that this role may not read'
    : 'has no primary key';
  return spare ?? { missing: `${textOf(name)} ${lack}` };
}

function standsAlone({ hasChildren }: Table, { only }: Relation): boolean {
  return !hasChildren || only;
}

async function rowid(
  catalog: Catalog,
  table: Table,
  name: Tokens,
): Promise<KeyColumn[] | undefined> {
  const { names, grammar } = catalog.query.dialect;
  const free = names.rowid.find((key) => table.columns.every((column) => column.name.key !== key));
  if (!free || (await catalog.definition(name)) !== 'table') return undefined;
  return [{ name: grammar.tokenize(free).tokens[0] as Token, neverNull: true }];
}

/** Stored cursors depend on the choice, so it goes by the order of the columns, and not by age or name. */
async function uniqueIndex(
  catalog: Catalog,
  table: Table,
  name: Tokens,
): Promise<KeyColumn[] | undefined> {
  const names = table.columns.map((column) => unquote(column.name.text));
  const [first] = (await catalog.uniqueIndexes(name))
    .map(({ columns, mayHoldNulls }) => ({
      places: columns.map((one) => names.indexOf(one)),
      mayHoldNulls,
    }))
    .filter(({ places }) => !places.includes(-1))
    .sort((a, b) => `${a.places}`.localeCompare(`${b.places}`, 'en', { numeric: true }));
  return first?.places.map((at) => ({
    name: (table.columns[at] as Column).name,
    neverNull: !first.mayHoldNulls,
    mayTie: first.mayHoldNulls,
  }));
}
