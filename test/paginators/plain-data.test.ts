import * as devalue from 'devalue';
import { CursorPaginator, LazyPaginator, Paginator } from 'pagewise';
import { paginate } from 'pagewise/web';
import { describe, expect, test } from 'vitest';
import { range } from '../support/oracle.js';

const rows = range(1, 25).map((id) => ({ id, at: new Date(id) }));

describe.each([LazyPaginator, Paginator, CursorPaginator])('$name', (Kind) => {
  test.each(['page', 'view'])('the toJSON() of a %s is plain data', async (which) => {
    const view = await paginate('/', new Kind(rows));
    const data = (which === 'page' ? view.page : view).toJSON();
    expect(Symbol.iterator in data).toBe(false);
    expect(data).toMatchObject({ ...view.page, items: rows.slice(0, 10), hasNext: true });
    // SvelteKit's serializer refuses a class, a function and a symbol.
    expect(devalue.parse(devalue.stringify(data))).toEqual(data);
    expect(structuredClone(data)).toEqual(data);
  });
});
