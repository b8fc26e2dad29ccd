import { type Bookmark, BookmarkCodec } from '../cursor/bookmark.js';
import { envelopeFor, type Secret } from '../cursor/seal.js';
import { type Entry, type Seek, type Seeker, unlessRefused } from '../cursor/seeker.js';
import type { RowSource } from '../sources/source.js';
import type { Layout } from './layout.js';

interface Options {
  readonly secret?: [Secret, ...Secret[]];
  readonly scope?: string;
}

interface Opened<Row> {
  readonly seeker: Seeker<Row>;
  readonly codec: BookmarkCodec;
}

/** Past this many rows, skipping from a bookmark is no quicker than the ways that a plain page has. */
const MAX_SKIP = 10_000;

/** Reads numbered pages by seeks, so that each knows its place. Each read gives nothing if it can't. */
export class Bookmarks<Row> {
  readonly #source: RowSource<Row>;
  readonly #layout: Layout;
  readonly #options: Options;
  /** `null` once the source is known to have no bookmarks. */
  #opened: Opened<Row> | null | undefined;

  constructor(source: RowSource<Row>, layout: Layout, options: Options) {
    this.#source = source;
    this.#layout = layout;
    this.#options = options;
  }

  async decode(token: unknown): Promise<Bookmark | undefined> {
    return (await this.#open())?.codec.decode(token);
  }

  async encode(bookmark: Bookmark | undefined): Promise<string | null> {
    return (bookmark && (await this.#open())?.codec.encode(bookmark)) ?? null;
  }

  /** Whether the bookmark of one page is the better way to another. Page 1 is always the true start. */
  helps(from: number, to: number): boolean {
    const skip = this.#rowsBetween(from, to);
    return to > 1 && (skip === 0 || skip < Math.min(MAX_SKIP, this.#layout.offsetOf(to)));
  }

  /** As a source's `slice`: from the start, or from the end if that is known and nearer. */
  async slice(offset: number, limit: number, total?: number): Promise<Entry<Row>[] | undefined> {
    const fromEnd = total === undefined ? offset : total - offset - limit;
    const backward = fromEnd >= 0 && fromEnd < offset;
    return this.#seek({ from: undefined, backward, limit, skip: backward ? fromEnd : offset });
  }

  /** The rows from the start of a page on, at or after the bookmark's. */
  async ahead({ number, first, last }: Bookmark, to: number): Promise<Entry<Row>[] | undefined> {
    const start = to === number ? { from: first, includesFrom: true } : { from: last };
    const limit = this.#layout.lookAheadFor(to);
    return this.#seek({ ...start, backward: false, limit, skip: this.#rowsBetween(number, to) });
  }

  /** The rows of a page before the bookmark's. */
  async behind({ number, first }: Bookmark, to: number): Promise<Entry<Row>[] | undefined> {
    const limit = this.#layout.sizeOf(to);
    return this.#seek({ from: first, backward: true, limit, skip: this.#rowsBetween(number, to) });
  }

  #rowsBetween(a: number, b: number): number {
    const layout = this.#layout;
    return Math.max(0, layout.offsetOf(Math.max(a, b)) - layout.offsetOf(Math.min(a, b) + 1));
  }

  /** In the query's order. */
  async #seek(seek: Seek): Promise<Entry<Row>[] | undefined> {
    const entries = await (await this.#open())?.seeker.seek(seek).catch(unlessRefused);
    return seek.backward ? entries?.reverse() : entries;
  }

  async #open(): Promise<Opened<Row> | null> {
    if (this.#opened === undefined) {
      const seeker = await this.#source.seeker().catch(unlessRefused);
      this.#opened = seeker ? this.#withCodec(seeker) : null;
    }
    return this.#opened;
  }

  #withCodec(seeker: Seeker<Row>): Opened<Row> | null {
    const list = seeker.list();
    if (list === undefined) return null;
    const { secret, scope = '' } = this.#options;
    const context = [seeker.order, scope, list, ...this.#layout.sizes];
    return { seeker, codec: new BookmarkCodec(envelopeFor(secret), context) };
  }
}
