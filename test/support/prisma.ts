import { withPagewise } from 'pagewise/prisma';
import { inject } from 'vitest';
import { adapterFor } from './prisma-adapter.js';

const clients = {};
for (const engine of inject('engines')) {
  clients[engine] = await import(`../../.data/prisma/${engine}/client/client.ts`);
}

/** Notes the statements that really reach the database, which Prisma's own log does not. */
function noting(factory, note) {
  function watch(queryable) {
    const { queryRaw, startTransaction } = queryable;
    queryable.queryRaw = (query) => {
      note(query.sql);
      return queryRaw.call(queryable, query);
    };
    if (startTransaction) {
      queryable.startTransaction = (level) => startTransaction.call(queryable, level).then(watch);
    }
    return queryable;
  }
  const { connect } = factory;
  return Object.assign(factory, { connect: () => connect.call(factory).then(watch) });
}

export function prismaFor(database, given = {}) {
  const { PrismaClient = clients[database.engine].PrismaClient, ...rest } = given;
  const { wrap = withPagewise, adapter, ...options } = rest;
  return new PrismaClient({
    adapter: wrap(noting(adapterFor(database, adapter), database.note)),
    transactionOptions: { timeout: 60_000, maxWait: 60_000 },
    ...options,
  });
}
