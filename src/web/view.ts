import type { Page, PageJson } from '../paginators/page.js';
import { type Links, linkHeader } from './links.js';
import {
  type Pagination,
  type ShowMoreOptions,
  type ShowPagesOptions,
  showMore,
  showPages,
} from './markup.js';
import { FRAGMENT_HEADER } from './request.js';

type LinkName = Exclude<keyof Links, 'at'>;

/** A page's fields and its links' URLs. */
export type ViewJson<Found> = PageJson<Found> & {
  readonly links: Readonly<Record<LinkName, string | null>>;
};

/** One page, and all that a template or an API needs to lead to the others. */
export interface View<Found extends Page<unknown>> {
  readonly page: Found;
  readonly items: Found['items'];
  readonly links: Links;
  /** Whether this is an Ajax request for this pagination, which wants its rows and links alone. */
  readonly isFragment: boolean;
  /** To set on the response. */
  readonly headers: { readonly Link: string; readonly Vary: string };
  /** HTML for a link to the next page; empty on the last. */
  showMore(options?: ShowMoreOptions): string;
  /** HTML for a list of page links; empty if there is one page. */
  showPages(options?: ShowPagesOptions): string;
  toJSON(): ViewJson<Found>;
}

export function viewOf<Found extends Page<unknown>>(
  pagination: Pagination & { readonly page: Found },
  isFragment: boolean,
): View<Found> {
  const { page, links } = pagination;
  return {
    page,
    items: page.items,
    links,
    isFragment,
    headers: { Link: linkHeader(links), Vary: FRAGMENT_HEADER },
    showMore: (options) => showMore(pagination, options),
    showPages: (options) => showPages(pagination, options),
    toJSON() {
      const { at: _, ...named } = links;
      const urls = Object.entries(named).map(([name, link]) => [name, link?.url ?? null]);
      return { ...page.toJSON(), links: Object.fromEntries(urls) };
    },
  };
}
