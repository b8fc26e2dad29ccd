// All that we know of Sequelize's insides. They are those of Sequelize 6.
//
// Nothing of the program's is changed: each override is on a throw-away object that inherits from the real one.
import { memoized } from '../../cache.js';
import { isRecord } from '../../check-options.js';
import { UnsupportedQuery } from '../../errors.js';

export interface Model {
  readonly name: string;
  readonly tableName: string;
  readonly primaryKeyAttributes: readonly string[];
  readonly rawAttributes: Readonly<Record<string, { readonly field: string }>>;
  readonly sequelize: Sequelize;
  findAll(options: object): Promise<unknown[]>;
}

export interface Sequelize {
  readonly dialect: { readonly Query: QueryClass };
  getDialect(): string;
  getQueryInterface(): QueryInterface;
  escape(value: unknown): string;
  query(sql: string, options: object): Promise<unknown[]>;
}

interface QueryInterface {
  quoteIdentifier(name: string): string;
  select(model: Model, table: unknown, options: object): Promise<unknown>;
}

/** The options of `findAll`, once scopes and hooks have changed them. */
export interface Options {
  readonly raw?: boolean;
  readonly plain?: boolean;
  readonly bind?: unknown;
  readonly tableAs?: string;
  readonly subQuery?: boolean;
  readonly hasMultiAssociation?: boolean;
}

/** Sequelize makes one of these for each statement. */
interface DialectQuery {
  readonly options: Options;
  run(sql: string): Promise<unknown>;
  handleSelectQuery(rows: unknown[]): unknown[];
}

type QueryClass = new (...given: never[]) => DialectQuery;

/** A run of `findAll`, held at the moment when it would send its SQL. */
export interface Execution {
  readonly sql: string;
  readonly options: Options;
  /** Goes on as if the database had answered with `rows`. `models` is what it made of them. */
  resume(rows: unknown[]): Promise<{ models: unknown[]; result: unknown[] }>;
}

export function isModel(value: unknown): value is Model {
  const { sequelize, rawAttributes, findAll } = Object(value);
  const Query = sequelize?.dialect?.Query;
  return (
    typeof findAll === 'function' &&
    isRecord(rawAttributes) &&
    typeof Query?.prototype.handleSelectQuery === 'function' &&
    String(sequelize.constructor.version).startsWith('6.')
  );
}

function overriding<Base extends object>(base: Base, overrides: object): Base {
  return Object.create(base, Object.getOwnPropertyDescriptors(overrides));
}

const HOLD = Symbol('hold');
type Hold = (sql: string, query: DialectQuery) => Promise<unknown>;

/** A Sequelize that takes no connection, and hands each finished statement to the `HOLD` among its options. */
const holding = memoized((sequelize: Sequelize): Sequelize => {
  class Query extends sequelize.dialect.Query {
    override run(sql: string): Promise<unknown> {
      return (this.options as { [HOLD]: Hold })[HOLD](sql, this);
    }
  }
  return overriding(sequelize, {
    dialect: overriding(sequelize.dialect, { Query }),
    connectionManager: { getConnection() {}, releaseConnection() {} },
    runHooks() {},
  });
});

const holdingModel = memoized((model: Model): Model => {
  const real = model.sequelize.getQueryInterface();
  const held = overriding(real, { sequelize: holding(model.sequelize) });
  // It is given the real model, so that the instances are of that class.
  const select: QueryInterface['select'] = (_, table, options) =>
    held.select(model, table, options);
  return overriding(model, { queryInterface: overriding(real, { select }) });
});

/** A Sequelize that gives rows as the driver does, and makes no models of them. */
const flat = memoized((sequelize: Sequelize): Sequelize => {
  class Query extends sequelize.dialect.Query {
    override handleSelectQuery(rows: unknown[]): unknown[] {
      return Array.from(rows);
    }
  }
  return overriding(sequelize, { dialect: overriding(sequelize.dialect, { Query }) });
});

export function suspend(model: Model, options: object): Promise<Execution> {
  return new Promise((resolve, reject) => {
    let isHeld = false;
    const hold: Hold = (sql, query) =>
      new Promise((answer) => {
        async function resume(rows: unknown[]): ReturnType<Execution['resume']> {
          const models = query.handleSelectQuery(rows);
          answer([...models]);
          return { models, result: await finished };
        }
        isHeld = true;
        resolve({ sql, options: query.options, resume });
      });

    const finished = holdingModel(model).findAll({ [HOLD]: hold, ...options });
    finished.then(() => isHeld || reject(notHeld()), reject);
  });
}

function notHeld(): UnsupportedQuery {
  return new UnsupportedQuery(
    "This model's findAll answered without building its SQL, as a cache does. Page the model itself.",
  );
}

/** Runs a statement with the transaction, logging and other settings of the held run. */
export function send(
  { sequelize }: Model,
  { options }: Execution,
  sql: string,
  isOfModels: boolean,
): Promise<unknown[]> {
  // On SQLite, Sequelize looks up the columns' types for each table that is named here.
  const ofValues = isOfModels ? {} : { raw: true, tableNames: [] };
  return flat(sequelize).query(sql, { ...options, ...ofValues, replacements: undefined });
}
