import { expected, isRecord } from '../check-options.js';
import { describe, InvalidOption } from '../errors.js';

/** A `URLSearchParams`, or a record such as Next.js gives to a page. */
export type SearchParams =
  | Iterable<readonly [name: string, value: string]>
  | Readonly<Record<string, string | readonly string[] | undefined>>;

export function queryString(searchParams: unknown): string {
  if (searchParams instanceof Promise) {
    throw new InvalidOption(
      'searchParams is a promise. Pass { searchParams: await searchParams }.',
    );
  }
  if (!isRecord(searchParams)) {
    throw expected('searchParams', 'a URLSearchParams or a record of strings', searchParams);
  }
  // A client chooses the record's names, but can't choose a symbol.
  const entries =
    Symbol.iterator in searchParams
      ? (searchParams as Iterable<[string, unknown]>)
      : Object.entries(searchParams);
  const query = new URLSearchParams();
  for (const [name, given] of entries) {
    for (const value of [given ?? []].flat()) {
      if (typeof value !== 'string') {
        throw expected(`searchParams' ${describe(name)}`, 'a string or an array of strings', value);
      }
      query.append(name, value);
    }
  }
  return String(query);
}
