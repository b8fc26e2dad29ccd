import { remember } from '../../cache.js';
import type { Query } from '../send/query.js';
import type { Select } from '../syntax/select.js';
import { Catalog } from './names/catalog.js';
import { Names } from './names/names.js';

/** Keeps what is worked out about a query for its pool, unless that rests on a passing fact. */
export class Kept<Subject extends object, Value> {
  readonly #pools = new WeakMap<object, WeakMap<Subject, { readonly value: Value }>>();

  async get(
    query: Query,
    subject: Subject,
    select: Select,
    make: (names: Names) => Promise<Value>,
  ): Promise<Value> {
    const ofPool = remember(this.#pools, query.pool, () => new WeakMap());
    const kept = ofPool.get(subject);
    if (kept) return kept.value;

    const names = await Names.open(select, new Catalog(query));
    const value = await make(names);
    if (names.catalog.lasting) ofPool.set(subject, { value });
    return value;
  }
}
