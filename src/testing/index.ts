export { type BenchOptions, benchPages } from './bench-pages.js';
export type { BenchReport, PageTiming } from './bench-report.js';
export { type CheckOptions, type CheckReport, checkPages, WrongPages } from './check-pages.js';
export type { ListOptions, PaginatorKind, Refusal } from './list.js';
