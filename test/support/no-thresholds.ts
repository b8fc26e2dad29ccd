// Every offset counts as deep, so each page takes the fast paths.
export { MAX_DROPPED_ROWS, PROBE_SAMPLE } from './low-thresholds.js';

export const DEEP_OFFSET = 0;
export const DEEP_OFFSET_WITH_WORK = 0;
export const FAR_OFFSET = 0;
