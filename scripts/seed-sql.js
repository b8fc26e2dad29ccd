// SQL that makes rows from their ids, in a form that all three engines take.

export const BATCH = 10_000;

/** A time, this many seconds into 2020. */
export const TIME_AFTER = {
  postgresql: (seconds) => `timestamptz '2020-01-01 00:00Z' + ${seconds} * interval '1 second'`,
  sqlite3: (seconds) => `datetime('2020-01-01', '+' || ${seconds} || ' seconds')`,
  mysql: (seconds) => `timestamp '2020-01-01 00:00:00' + interval ${seconds} second`,
};

export const TEXT = 'Forty bytes of text, to fill up the row. '.repeat(3);

/** A text that ends in a number. */
export const numbered = (dialect, prefix, number) =>
  dialect === 'mysql' ? `concat('${prefix}', ${number})` : `'${prefix}' || ${number}`;

/** Multiplying by a large number modulo a prime scatters neighbouring ids. */
export const scattered = (factor, prime, id = 'id') => `((${id} * ${factor}) % ${prime})`;

/** What to select from for the next batch of ids after `start`, up to `last`. */
export function idsAfter(start, last) {
  const digits = Array.from({ length: 10 }, (_, n) => `select ${n} as n`).join(' union all ');
  const tables = ['a', 'b', 'c', 'd'].map((name) => `(${digits}) as ${name}`).join(' cross join ');
  const id = `${start + 1} + a.n * 1000 + b.n * 100 + c.n * 10 + d.n`;
  return `(select ${id} as id from ${tables} order by 1) as ids where id <= ${last}`;
}
