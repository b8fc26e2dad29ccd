// All that we read of TypeORM's insides. They are those of 0.3 and 1.
import { findCause } from '../../causes.js';
import { isRecord } from '../../check-options.js';
import { UnsupportedQuery } from '../../errors.js';
import type { Model } from '../../sql/analyze/parents.js';
import type { Dialect } from '../../sql/dialects/dialect.js';
import { requireDialect } from '../../sql/dialects/index.js';
import { asSent, type Query, quotedPath } from '../../sql/query.js';

interface Column {
  readonly databaseName: string;
}

interface Alias {
  readonly name: string;
  readonly hasMetadata: boolean;
  readonly metadata: {
    readonly tableType: string;
    readonly primaryColumns: readonly Column[];
    findColumnWithPropertyPath(path: string): Column | undefined;
  };
}

interface Join {
  readonly alias: Alias;
  readonly parentAlias: string | undefined;
  readonly relation: { readonly isManyToOne: boolean; readonly isOneToOne: boolean } | undefined;
}

interface Runner {
  query(sql: string, values: readonly unknown[]): Promise<unknown[]>;
  readonly isTransactionActive: boolean;
  startTransaction(): Promise<void>;
  commitTransaction(): Promise<void>;
  rollbackTransaction(): Promise<void>;
  release(): Promise<void>;
}

interface DataSource {
  readonly options: { readonly type: string };
}

export interface Builder {
  readonly expressionMap: {
    readonly mainAlias: Alias;
    readonly aliases: readonly Alias[];
    readonly joinAttributes: readonly Join[];
    readonly skip?: number;
    readonly take?: number;
    readonly useTransaction?: boolean;
    queryEntity: boolean;
  };
  /** 0.3 has only the second name. */
  readonly dataSource?: DataSource;
  readonly connection: DataSource;
  readonly queryRunner?: Runner;
  findOptions: object;
  relationMetadatas: readonly object[];
  clone(): Builder;
  getQueryAndParameters(): [sql: string, values: unknown[]];
  obtainQueryRunner(): Runner;
  loadRawResults(): Promise<readonly unknown[]>;
  getMany(): Promise<unknown[]>;
}

export const RAW_ADVICE = 'For the rows of getRawMany(), use fromTypeorm(builder, { raw: true }).';

const UNGROUPED_ON_POSTGRES = '42803';
const UNGROUPED_ON_MYSQL = 'ER_WRONG_FIELD_WITH_GROUP';

const METHODS = [
  'clone',
  'getQueryAndParameters',
  'obtainQueryRunner',
  'loadRawResults',
  'getMany',
];

export function isBuilder(value: unknown): value is Builder {
  return (
    isRecord(value) &&
    METHODS.every((name) => typeof value[name] === 'function') &&
    Array.isArray(value.relationMetadatas) &&
    isRecord(value.expressionMap) &&
    Array.isArray(value.expressionMap.joinAttributes)
  );
}

/** Adds what TypeORM's `clone()` drops, without which `relationLoadStrategy: 'query'` loads nothing. */
export function copyOf(builder: Builder, isRaw = false): Builder {
  const copy = builder.clone();
  copy.findOptions = builder.findOptions;
  copy.relationMetadatas = [...builder.relationMetadatas];
  // This has a partial select take the primary key too, as `getMany()` does.
  copy.expressionMap.queryEntity = !isRaw;
  return copy;
}

export function queryOf(builder: Builder): Query {
  const pool = builder.dataSource ?? builder.connection;
  const dialect = requireDialect(pool.options.type);
  refuseWhatIsNotInTheSql(builder);
  const [sql, values] = builder.getQueryAndParameters();
  return {
    dialect,
    sql,
    values,
    pool,
    writesLimit: true,
    identifier: (name) => identifier(builder, dialect, name),
    async run(statement, inspect) {
      const rows = await send(builder, asSent(statement, dialect)).catch((error) =>
        Promise.reject(withAdvice(builder, error)),
      );
      inspect(rows);
      return rows;
    },
  };
}

/** As TypeORM would send the builder's own statement. A subscriber may set a role when a transaction starts. */
async function send(
  builder: Builder,
  { sql, values }: Pick<Query, 'sql' | 'values'>,
): Promise<unknown[]> {
  const runner = builder.obtainQueryRunner();
  const startsTransaction = builder.expressionMap.useTransaction && !runner.isTransactionActive;
  try {
    if (startsTransaction) await runner.startTransaction();
    const rows = await runner.query(sql, values);
    if (startsTransaction) await runner.commitTransaction();
    return rows;
  } catch (error) {
    // The statement's error says more than a failed rollback does.
    if (startsTransaction) await runner.rollbackTransaction().catch(() => undefined);
    throw error;
  } finally {
    if (runner !== builder.queryRunner) await runner.release();
  }
}

/** TypeORM selects an entity's primary key even where GROUP BY leaves it out, and most databases refuse that. */
function withAdvice({ expressionMap }: Builder, error: unknown): unknown {
  const isUngrouped = findCause(
    error,
    ({ code }) => code === UNGROUPED_ON_POSTGRES || code === UNGROUPED_ON_MYSQL,
  );
  if (!expressionMap.queryEntity || !isUngrouped) return error;
  return new UnsupportedQuery(`The groups of this query are not entities. ${RAW_ADVICE}`, {
    cause: error,
  });
}

export function isView({ expressionMap }: Builder): boolean {
  return expressionMap.mainAlias.metadata.tableType === 'view';
}

function refuseWhatIsNotInTheSql({ expressionMap }: Builder): void {
  const { mainAlias, joinAttributes, skip, take, queryEntity } = expressionMap;
  if (queryEntity && !mainAlias?.hasMetadata) {
    throw new UnsupportedQuery(`Expected a query of entities. ${RAW_ADVICE}`);
  }
  if (joinAttributes.length > 0 && (skip || take)) {
    throw new UnsupportedQuery('Leave out skip and take: the paginator sets the bounds.');
  }
}

/** `post.createdAt`, or a property of the main entity alone. Any other name is the database's. */
function identifier({ expressionMap }: Builder, dialect: Dialect, name: string): string {
  const named = expressionMap.aliases.find((one) => name.startsWith(`${one.name}.`));
  const alias = named ?? expressionMap.mainAlias;
  const path = named ? name.slice(named.name.length + 1) : name;
  const column = alias.hasMetadata && alias.metadata.findColumnWithPropertyPath(path);
  return column ? written(alias, column, dialect) : quotedPath(name, dialect);
}

function written(alias: Alias, column: Column, { quote }: Dialect): string {
  return `${quote(alias.name)}.${quote(column.databaseName)}`;
}

export function modelOf({ expressionMap }: Builder, dialect: Dialect): Model {
  const { mainAlias, joinAttributes } = expressionMap;
  const toOne = [mainAlias.name];
  for (const { alias, parentAlias, relation } of joinAttributes) {
    const isToOne = relation?.isManyToOne || relation?.isOneToOne;
    if (isToOne && toOne.includes(parentAlias ?? '')) toOne.push(alias.name);
  }
  return {
    key: mainAlias.metadata.primaryColumns.map((column) => written(mainAlias, column, dialect)),
    declaresToOne: (alias) => toOne.some((name) => name.toLowerCase() === alias.toLowerCase()),
  };
}

/** What `getMany()` makes of these rows, with its relations loaded and its listeners called. */
export function entitiesOf(builder: Builder, rows: readonly unknown[]): Promise<unknown[]> {
  const copy = copyOf(builder);
  copy.loadRawResults = async () => rows;
  return copy.getMany();
}
