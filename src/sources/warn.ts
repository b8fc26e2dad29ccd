import { BoundedMap } from '../cache.js';

const warned = new BoundedMap<string, true>(1000);

/** Warns that numbered pages are cut from an order that may have ties. */
export function warnOfTies(sql: string, advice: string): void {
  warnOnce(
    sql,
    'PAGEWISE_NO_KEY',
    `Pages may repeat or lose rows that tie in the order, since ${advice}`,
  );
}

/** Warns that pages may come in another order than the query's. */
export function warnOfOrder(sql: string, reason: string): void {
  warnOnce(sql, 'PAGEWISE_OTHER_ORDER', `Pages may not be in the query's order, since ${reason}`);
}

/** Warns that the query may give other rows for each page. */
export function warnIfNotRepeatable(sql: string, reason: string | undefined): void {
  if (reason)
    warnOnce(sql, 'PAGEWISE_NOT_REPEATABLE', `Pages may repeat or lose rows, since ${reason}`);
}

function warnOnce(sql: string, code: string, message: string): void {
  // Its start is enough to find a query by, and lists of values would make each text new.
  const subject = sql.replaceAll(/(?:, (?:\?|\$\d+))+/g, '').slice(0, 500);
  if (warned.get(code + subject)) return;
  warned.set(code + subject, true);
  process.emitWarning(message, { type: 'PagewiseWarning', code, detail: subject });
}
