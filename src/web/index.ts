export type { HeaderTarget } from './headers.js';
export { type Label, type TrustedHtml, trustedHtml } from './html.js';
export type { Labels } from './labels.js';
export type { Link, Links } from './links.js';
export { type PageOpenApi, type PageOpenApiOptions, pageOpenApi } from './open-api.js';
export type { PaginateOptions } from './options.js';
export type { PageLinksOptions } from './page-links.js';
export {
  type DiggOptions,
  diggPages,
  elasticPages,
  type PageList,
  type PageListEntry,
} from './page-lists.js';
export { paginate } from './paginate.js';
export {
  type CurrentPageOptions,
  currentPageNumber,
  fragmentParam,
  type PageSizeOptions,
  pageSize,
} from './parameters.js';
export type { RequestLike } from './request.js';
export type { ShowMoreOptions } from './show-more.js';
export type { PageClasses, ShowPagesOptions } from './show-pages.js';
export { type PageOrderOptions, pageOrder, type SortLink, type SortTerm } from './sort.js';
export type { View, ViewJson } from './view.js';
