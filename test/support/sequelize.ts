import Database from 'better-sqlite3';
import { Sequelize } from 'sequelize';

/** The few methods of `sqlite3` that Sequelize calls, over better-sqlite3, which needs no second native build. */
class Sqlite3Database {
  constructor(filename, _mode, opened) {
    this.filename = filename;
    this.database = new Database(filename);
    queueMicrotask(() => opened(null));
  }

  serialize(task) {
    task();
  }

  all(sql, ...rest) {
    const done = typeof rest.at(-1) === 'function' ? rest.pop() : () => {};
    const named = Object.entries(rest[0] ?? {}).map(([name, value]) => [name.slice(1), value]);
    const values = named.length > 0 ? [Object.fromEntries(named)] : [];
    let result: unknown;
    try {
      const statement = this.database.prepare(sql);
      result = statement.reader ? statement.all(...values) : statement.run(...values);
    } catch (error) {
      return done(error);
    }
    done.call({ lastID: result.lastInsertRowid, changes: result.changes }, null, result);
  }

  run(...given) {
    this.all(...given);
  }

  close(closed) {
    this.database.close();
    closed?.(null);
  }
}

export function sequelizeFor({ engine, connection, note }, options = {}) {
  const shared = {
    logging: (line) => note(line.replace(/^Executing \(.*?\): /, '')),
    define: { timestamps: false, underscored: true },
    ...options,
  };
  if (engine === 'sqlite') {
    const dialectModule = { Database: Sqlite3Database };
    return new Sequelize({
      dialect: engine,
      dialectModule,
      storage: connection.filename,
      ...shared,
    });
  }
  if (engine === 'mysql') return new Sequelize(connection.uri, shared);
  const dialectOptions = { options: connection.options, ...options.dialectOptions };
  return new Sequelize(connection.connectionString, { ...shared, dialectOptions });
}
