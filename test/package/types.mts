// Compiled as ESM and as CommonJS, with no other package's types at hand.
import { LazyPaginator } from 'pagewise';
import { fromSql } from 'pagewise/sql';
import { paginate } from 'pagewise/web';

export { connection } from 'pagewise/relay';
export { benchPages, checkPages } from 'pagewise/testing';

export async function firstId(run: () => object[]): Promise<number | undefined> {
  const source = fromSql<{ id: number }>({ dialect: 'sqlite', run }, 'select 1 as id');
  return (await paginate('/', new LazyPaginator(source))).items[0]?.id;
}
