import { anything, checkOptions } from '../check-options.js';
import type { Bookmark, StoredCount } from '../cursor/bookmark.js';
import { openSource } from '../sources/open-source.js';
import {
  DROPPED,
  type Explanation,
  explanationOf,
  type RowSource,
  type SecondPage,
  type Source,
} from '../sources/source.js';
import { Bookmarks } from './bookmarks.js';
import { ConsecutiveSlices } from './consecutive-slices.js';
import { type Hooks, transformed } from './hooks.js';
import { Layout } from './layout.js';
import type { NumberedOptions } from './options.js';
import { type NumberedPage, numberedPage } from './page.js';
import { type Slice, sliceOf } from './slice.js';

/** A numbered page's rows, before any hook has seen them. Its positions may run on past them. */
export interface PageRows<Row> extends Slice<Row> {
  readonly number: number;
  readonly hasNext: boolean;
}

/** The second argument of `page` and `getPage`. */
export interface PageHint {
  /** Another page's `bookmark`. One that does not fit is ignored. */
  readonly near?: unknown;
}

/** Reads numbered pages, for `Paginator` and `LazyPaginator`. */
export class NumberedPages<Row, Item> {
  readonly source: RowSource<Row>;
  readonly layout: Layout;
  readonly bookmarks: Bookmarks<Row> | undefined;
  readonly #hooks: Hooks;

  constructor(source: Source<Row>, options: NumberedOptions) {
    this.source = openSource(source, options);
    this.layout = new Layout(options);
    this.bookmarks = options.bookmarks && new Bookmarks(this.source, this.layout, options);
    this.#hooks = options;
  }

  /** The bookmark in a hint, if bookmarks are on and it is one of this list. */
  bookmarkIn(hint: PageHint | undefined): Promise<Bookmark | undefined> | undefined {
    return this.bookmarks?.decode(checkOptions('page()', hint, { near: anything }).near);
  }

  /** Reads a page with no count, by reading on past its end. Nothing if there is no such page. */
  async lookAhead(number: number, near?: Bookmark): Promise<PageRows<Row> | undefined> {
    const { layout, bookmarks } = this;
    if (!layout.isReachable(number)) return undefined;
    if (near && bookmarks?.helps(near.number, number)) {
      const isBehind = number < near.number;
      const entries = await (isBehind
        ? bookmarks.behind(near, number)
        : bookmarks.ahead(near, number));
      if (isBehind && entries?.length) return { ...sliceOf(entries), number, hasNext: true };
      // The page before has been shown, so it can't take these rows as its orphans now.
      if (!isBehind && entries)
        return this.#pageOf(number, sliceOf(entries), number <= near.number + 1);
    }
    return this.#pageOf(
      number,
      await this.#slice(layout.offsetOf(number), layout.lookAheadFor(number)),
    );
  }

  /** Reads a page of a list whose length is known. `isFresh`: it was counted for this very page. */
  async counted(
    number: number,
    count: number,
    isFresh: boolean,
  ): Promise<PageRows<Row> | undefined> {
    const { layout } = this;
    const numPages = layout.numPages(count);
    if (number > numPages) return undefined;
    const offset = layout.offsetOf(number);
    const hasNext = number < numPages;
    const limit = hasNext ? layout.sizeOf(number) : count - offset;
    const slice =
      limit > 0 ? await this.#slice(offset, limit, isFresh ? count : undefined) : { rows: [] };
    return { number, hasNext, ...slice };
  }

  /** Every page. Where it can, it seeks on from the last row, and does not skip from the start. */
  async *walk(): AsyncGenerator<PageRows<Row>> {
    const { layout, source } = this;
    const slices = new ConsecutiveSlices(source, await source.shortcut?.());
    const read = async (number: number): Promise<PageRows<Row> | undefined> => {
      const limit = layout.lookAheadFor(number);
      const slice = await slices.read(layout.offsetOf(number), limit, layout.sizeOf(number));
      return this.#pageOf(number, slice);
    };

    let page = await read(1);
    while (page) {
      yield page;
      page = page.hasNext ? await read(page.number + 1) : undefined;
    }
  }

  explain(looksAhead: boolean, count?: SecondPage['count']): Promise<Explanation> {
    const { layout, source } = this;
    const limit = looksAhead ? layout.lookAheadFor(2) : layout.sizeOf(2);
    return explanationOf(source, { by: 'offset', offset: layout.offsetOf(2), limit, count });
  }

  async finish<Totals extends object>(
    found: PageRows<Row>,
    totals: Totals,
    count?: StoredCount,
  ): Promise<NumberedPage<Item> & Totals> {
    const { number, rows, hasNext } = found;
    const fields = this.bookmarks
      ? { ...totals, bookmark: await this.bookmarks.encode(bookmarkOf(found, count)) }
      : totals;
    const place = { number, offset: this.layout.offsetOf(number), rowCount: rows.length, hasNext };
    const { hydrate } = this.source;
    const shown =
      hydrate && rows.length > 0 ? (await hydrate(rows)).filter((row) => row !== DROPPED) : rows;
    return numberedPage(await transformed<Item>(shown, this.#hooks), place, fields);
  }

  async #slice(offset: number, limit: number, total?: number): Promise<Slice<Row>> {
    const entries = this.bookmarks && (await this.bookmarks.slice(offset, limit, total));
    return entries ? sliceOf(entries) : { rows: await this.source.slice(offset, limit, total) };
  }

  /** The page among the rows that were read ahead for it. `standsAlone`: it exists if it has any. */
  #pageOf(number: number, slice: Slice<Row>, standsAlone = false): PageRows<Row> | undefined {
    const { layout } = this;
    const { rows, positions } = slice;
    if (rows.length === layout.lookAheadFor(number)) {
      return { number, rows: rows.slice(0, layout.sizeOf(number)), positions, hasNext: true };
    }
    // These are the last rows, but the page before may have taken them as its orphans.
    const exists = standsAlone
      ? rows.length > 0
      : number <= layout.numPages(layout.offsetOf(number) + rows.length);
    return exists ? { number, rows, positions, hasNext: false } : undefined;
  }
}

function bookmarkOf(
  { number, rows, positions }: PageRows<unknown>,
  count: StoredCount | undefined,
): Bookmark | undefined {
  const [first, last] = [positions?.[0], positions?.[rows.length - 1]];
  return first && last && { number, first, last, count };
}
