export { type Label, type TrustedHtml, trustedHtml } from './html.js';
export type { Labels } from './labels.js';
export type { Link, Links } from './links.js';
export type { ShowMoreOptions, ShowPagesOptions } from './markup.js';
export type { PaginateOptions } from './options.js';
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
  type PageSizeOptions,
  pageSize,
} from './parameters.js';
export type { RequestLike } from './request.js';
export type { View } from './view.js';
