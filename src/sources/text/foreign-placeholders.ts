import { UnsupportedQuery } from '../../errors.js';
import type { Dialect } from '../../sql/dialects/dialect.js';
import { type Token, walk } from '../../sql/parse/token.js';

/** How other kinds start. `@name` is a variable on MySQL. */
const FOREIGN: Readonly<Record<string, RegExp>> = {
  postgres: /^(\?|[:@$][a-z_]\w*)/i,
  sqlite: /^(\?\d+|[:@$]\w+)/,
  mysql: /^(\?\?|\?\d+|[:$]\w+)/,
};

/** Names a placeholder that is not the driver's positional one. Its values could not be moved with it. */
export function refuseForeignPlaceholders(dialect: Dialect, sql: string, valueCount: number): void {
  const { tokens, parameterCount } = dialect.grammar.tokenize(sql);
  // On PostgreSQL, `?`, `:` and `@` are also operators.
  if (dialect.numbersParameters && parameterCount === valueCount) return;

  const own = dialect.numbersParameters ? '$1, $2 and so on' : '?';
  const written = ({ kind, text }: Token): string =>
    kind === 'parameter' ? own.slice(0, 1) : text;
  for (const [token, at, siblings] of walk(tokens)) {
    const isStart = token.kind === 'symbol' || (token.kind === 'parameter' && own === '?');
    const next = siblings[at + 1];
    const pair = written(token) + (next?.before === '' ? written(next) : '');
    const foreign = isStart && FOREIGN[dialect.name]?.exec(pair)?.[0];
    if (foreign) {
      throw new UnsupportedQuery(
        `Expected positional placeholders; found ${foreign}. Write ${own}, and pass the values as an array.`,
      );
    }
  }
  if (parameterCount !== valueCount) {
    throw new UnsupportedQuery(
      `Expected a value for each of the SQL's ${parameterCount} placeholders; got ${valueCount}.`,
    );
  }
}
