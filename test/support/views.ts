import { CursorPaginator, LazyPaginator, Paginator } from 'pagewise';
import { range } from './oracle.js';

export const counted = (count = 45, options = {}) => new Paginator(range(1, count), options);
export const lazy = () => new LazyPaginator(range(1, 45));
export const cursors = () => new CursorPaginator(range(1, 45));
export const ajax = (url: string) => ({ url, headers: { 'x-requested-with': 'XMLHttpRequest' } });
export const text = (markup: string) => markup.replace(/<[^>]*>/g, '');
