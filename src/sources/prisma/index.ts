import type { Prisma } from '@prisma/client/extension';
import { expected, isRecord } from '../../check-options.js';
import { describe, UnsupportedQuery } from '../../errors.js';
import { type AdaptedSource, OPEN } from '../source.js';
import { type Delegate, wrapFactory } from './driver-adapter.js';
import { prismaSource } from './prisma-source.js';

/** The paginator sets the first three, and Prisma applies `distinct` in memory, after the bounds. */
const REFUSED = ['take', 'skip', 'cursor', 'distinct'] as const;

/** The arguments of a model's `findMany` that can be paged. */
export type FindManyArgs<Model> = Omit<Prisma.Args<Model, 'findMany'>, (typeof REFUSED)[number]>;

type RowOf<Result> = Result extends readonly (infer Row)[] ? Row : never;

/** A source for `model.findMany(args)`. The client's driver adapter must be wrapped by `withPagewise`. */
export function fromPrisma<Model extends { findMany: unknown }, Args = Record<never, never>>(
  model: Model,
  args?: Prisma.Exact<Args, FindManyArgs<Model>>,
): AdaptedSource<RowOf<Prisma.Result<Model, Args, 'findMany'>>>;
export function fromPrisma(model: unknown, args: unknown = {}): AdaptedSource<unknown> {
  if (!isRecord(model) || typeof model.findMany !== 'function') {
    throw new UnsupportedQuery(
      `Expected a Prisma model, as in fromPrisma(prisma.post, { where }); got ${describe(model)}.`,
    );
  }
  if (!isRecord(args)) throw expected("fromPrisma's arguments", 'an object', args);
  const refused = REFUSED.find((name) => args[name] !== undefined);
  if (refused === 'distinct') {
    throw new UnsupportedQuery(
      "Prisma applies distinct in memory, so it can't be paged. Write the query in SQL, for fromSql().",
    );
  }
  if (refused) throw new UnsupportedQuery(`Leave out ${refused}: the paginator sets the bounds.`);

  const copy = { ...args };
  return { [OPEN]: (settings) => prismaSource(model as unknown as Delegate, copy, settings) };
}

/** Wraps a driver adapter so that `fromPrisma` can page the client's queries. All other queries pass through. */
export function withPagewise<Adapter extends { connect(): Promise<unknown> }>(
  adapter: Adapter,
): Adapter {
  if (isRecord(adapter) && typeof adapter.connect === 'function') return wrapFactory(adapter);
  throw expected("withPagewise's argument", 'a driver adapter, such as new PrismaPg(…)', adapter);
}
