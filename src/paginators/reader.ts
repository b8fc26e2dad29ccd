import type { CursorRequest, CursorRows, CursorSpan, FinishedPage } from './cursor-pages.js';
import type { PageHint } from './numbered-pages.js';
import type { CountedPage, CursorPage, NumberedPage } from './page.js';

/** The one way into a paginator for `web/` and `relay/`: what kind it is, and what it can do. */
export type Reader<Found> = NumberedReader<Found> | CursorReader<Found & CursorPage<unknown>>;

export type NumberedReader<Found> =
  LazyReader<Found & NumberedPage<unknown>> | CountedReader<Found & CountedPage<unknown>>;

interface LazyReader<Found> {
  readonly kind: 'lazy';
  readonly paginator: NumberedMethods<Found>;
  readonly bookmarks: BookmarkUse | undefined;
  readonly maxPage: number;
}

interface CountedReader<Found> {
  readonly kind: 'counted';
  readonly paginator: NumberedMethods<Found>;
  readonly bookmarks: BookmarkUse | undefined;
  readonly maxPage: number;
  /** -1 is the last page. The count is taken by the same call, so it can read from the end. */
  pageFromEnd(index: number): Promise<Found>;
}

export interface CursorReader<Found> {
  readonly kind: 'cursor';
  readonly paginator: {
    page(request: CursorRequest): Promise<Found>;
    lastPage(): Promise<Found>;
    pageWith(values: Readonly<Record<string, unknown>>): Promise<Found>;
  };
  /** A custom source with no count has no end to start from. */
  readonly hasLastPage: boolean;
  /** The two steps of reading a page, for a caller that chooses among the rows in between. */
  readonly pages: {
    find(span: CursorSpan): Promise<CursorRows<unknown>>;
    finish(found: CursorRows<unknown>): Promise<FinishedPage<Found>>;
  };
}

interface BookmarkUse {
  /** Whether the bookmark of one page is worth carrying to another. */
  helps(from: number, to: number): boolean;
}

interface NumberedMethods<Found> {
  page(number: unknown, hint?: PageHint): Promise<Found>;
  getPage(number: unknown, hint?: PageHint): Promise<Found>;
  pageWith(values: Readonly<Record<string, unknown>>): Promise<Found>;
}

type Kind<Instance> = abstract new (...given: never[]) => Instance;

// Kept beside the classes and not on them, so that no program comes to depend on it.
const offers = new Map<Kind<unknown>, (paginator: never) => unknown>();

/** Each class of paginator says once how its instances are read. */
export function offerReader<Instance>(
  kind: Kind<Instance>,
  reader: (paginator: Instance) => Reader<unknown>,
): void {
  offers.set(kind, reader);
}

/** Nothing for what is not one of our paginators. */
export function readerOf<Found>(paginator: AsyncIterable<Found>): Reader<Found> | undefined {
  for (const [kind, reader] of offers) {
    if (paginator instanceof kind) return reader(paginator as never) as Reader<Found>;
  }
  return undefined;
}
