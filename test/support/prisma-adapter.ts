import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';

export function adapterFor({ engine, connection, name }, options = {}) {
  if (engine === 'sqlite') return new PrismaBetterSqlite3({ url: connection.filename }, options);
  if (engine === 'mysql') return new PrismaMariaDb(connection.uri, options);
  return new PrismaPg(connection, { schema: name });
}
