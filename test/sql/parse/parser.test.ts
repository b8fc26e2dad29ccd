import fc from 'fast-check';
import { UnsupportedQuery } from 'pagewise';
import { describe, expect, test } from 'vitest';
import { mysql, postgres, sqlite } from '../../../src/sql/dialects/index.js';
import { closingOf, conjuncts, sqlOf } from '../../../src/sql/parse/nodes.js';
import { listOf } from '../../../src/sql/parse/select-list.js';
import { ourNames, postgresNames, treeOf } from '../../support/parsers.js';

/** In each form, E is an expression, Q a query, R a relation and C a column. */
const FORMS = {
  E: [
    ...['E + E * E', '- E', 'E || E', '(E) = E', '(E) <> -1', 'E ->> E', 'E @> E', '(E, E)'],
    ...['(E and not E or E)', '(E is not null)', '(E is distinct from E)', '(E is true)'],
    ...['(C between E and E)', '(C not in (E, E))', '(C in (Q))', "(C ilike E escape '!')"],
    ...['(C = any (E))', 'exists (Q)', '(Q)', 'array(Q)', 'array[E, E]', 'C[E]', '(C).part'],
    ...['case when E then E else E end', 'case E when E then E end', 'C collate "C"'],
    ...['C::double precision', 'C::timestamp(3) with time zone', 'cast(E as varchar(9)[])'],
    ...["C at time zone 'UTC'", 'extract(year from E)', 'substring(C from E for E)'],
    ...["trim(both 'x' from E)", 'coalesce(E, E)', 'left(E, 2)', 'own.f(E, depth => E)'],
    ...['count(distinct E)', "string_agg(E, ',' order by E desc nulls last)"],
    ...['sum(E) filter (where E)', 'percentile_cont(0.5) within group (order by E)'],
    'rank() over (partition by E order by E rows between 1 preceding and current row)',
  ],
  R: [
    ...['R join R on E', 'R left outer join R on E', 'R cross join T', 'R full join T using (id)'],
    ...['(R right join T on E)', 'R natural join T', '(Q) as s', 'lateral (Q) s (a, b)'],
    ...['unnest(E) with ordinality w (word, n)', 'rows from (f(E), g(E)) r'],
  ],
  Q: [
    ...[
      'select E as a, E b from R, R where E',
      'select distinct on (E) *, E from R order by E desc',
    ],
    ...['select E from R group by E, 2 having E', 'select p.* from R limit E offset (E)'],
    ...['(Q) union all (Q)', 'select E except select E from R order by 1', '(Q)'],
    ...['with w (a) as (Q), v as materialized (Q) select E from w', 'select E from T for update'],
    'select sum(E) over w from R window w as (order by E) fetch first 3 rows only',
  ],
};
const COLUMNS = ['id', 'p.day', 'blog.p."Title"', 'interval', 'lock', 'range', 'year', 'p.order'];
const TABLES = ['posts p', 'blog.tags', 'only "Users" as u', 'posts tablesample system (1)'];
const LEAVES = {
  C: COLUMNS,
  E: [...COLUMNS, '1', "'it''s'", '$1', 'null', 'current_date', "interval '1' day", 'count(*)'],
  T: TABLES,
  R: TABLES,
  Q: ['select 1', 'table tags'],
};

/** Each number chooses a form. When they run out, only leaves are left. */
function generate(choices: number[]) {
  let next = 0;
  const expand = (symbol: string, depth: number) => {
    const isLeaf = !FORMS[symbol] || next >= choices.length || choices[next] % 5 < depth;
    const forms = isLeaf ? LEAVES[symbol] : FORMS[symbol];
    const form = forms[choices[next++ % choices.length] % forms.length];
    return form.replace(/(?<!")\b[EQRCT]\b/g, (inner) => expand(inner, depth + 1));
  };
  return expand('Q', 0);
}
const choices = fc.array(fc.noBias(fc.nat()), { minLength: 10, maxLength: 80, size: 'max' });
const RUNS = { seed: 18, numRuns: 60 * Number(process.env.TEST_RUNS ?? 15) };

const squeezed = (sql: string) => sql.replace(/\0\d+\0/g, '$1').replace(/\s/g, '');

test("generated queries name the same tables and columns as PostgreSQL's parser finds", async () => {
  const property = fc.asyncProperty(choices.map(generate), async (sql) => {
    const expected = await postgresNames(sql);
    fc.pre(expected !== undefined);
    expect(ourNames(sql)).toEqual({ ...expected, isOpaque: false });

    const select = treeOf(sql);
    const written =
      select.prefix + select.head + listOf(select.items) + select.tail + closingOf(select);
    const spelledOut = (text) => text.replaceAll('table tags', 'select * from tags');
    expect(squeezed(spelledOut(written))).toBe(squeezed(spelledOut(sql)));
  });
  await fc.assert(property, RUNS);
});

test('damaged text is refused, or left for the database to refuse', () => {
  const property = fc.property(choices.map(generate), fc.nat(), fc.nat(20), (sql, at, length) => {
    const start = at % sql.length;
    for (const dialect of [postgres, sqlite, mysql]) {
      try {
        ourNames(sql.slice(0, start) + sql.slice(start + length), dialect);
      } catch (error) {
        expect(error).toBeInstanceOf(UnsupportedQuery);
      }
    }
  });
  fc.assert(property, RUNS);
});

test.each([
  ['select a from t where', /incomplete or out of place at "where"/],
  ['select a, from t', /incomplete or out of place/],
  ['select a from t where b where c', /out of place at "where c"/],
  ['select a from t order by a group by b', /out of place at "group by b"/],
  ['select a from t union', /incomplete or out of place at "union"/],
  ['select (a from t', /an unmatched bracket/],
  ["select 'a from t", /an open quote/],
  ['values (1), (2)', /starts with SELECT or WITH/],
  ['with d as (delete from t returning *) select * from d', /statement that writes/],
  ['with s as (select 1) delete from t', /statement that writes/],
  ['select 1; select 2', /or several/],
])('%s is refused', (sql, message) => expect(() => treeOf(sql)).toThrow(message));

test('what we do not know is opaque, and spoils nothing beside it', () => {
  const { where } = treeOf('select 1 from t where a = 1 and (b frobs c) and d');
  expect(conjuncts(where).map((part) => [part.kind, sqlOf(part)])).toEqual([
    ['operation', 'a = 1'],
    ['opaque', 'b frobs c'],
    ['column', 'd'],
  ]);
});

describe("each engine's own syntax", () => {
  test.each([
    [mysql, 'a + interval b + 1 day_hour', ['a', 'b']],
    [mysql, "timestampdiff(day, a, date '2026-01-01') div b", ['a', 'b']],
    [mysql, "group_concat(distinct a order by b separator ',')", ['a', 'b']],
    [mysql, "match (a, b) against ('x' in boolean mode)", ['a', 'b']],
    [mysql, "binary a = _utf8mb4'x' and convert(b using latin1) <=> @c", ['a', 'b']],
    [sqlite, "[a] not glob 'x*' and b is not `c` and d not null", ['a', 'b', 'c', 'd']],
    [sqlite, "a 'alias', b match, count(*) filter (where c) over w", ['a', 'b', 'c']],
  ])('%#', (dialect, list, columns) => {
    expect(ourNames(`select ${list}`, dialect)).toEqual({ tables: [], columns, isOpaque: false });
  });

  test('on MySQL, || parts conditions as OR does', () => {
    const partsOn = (dialect) => conjuncts(treeOf('select 1 where a and b || c', dialect).where);
    expect([partsOn(mysql).length, partsOn(sqlite).length]).toEqual([1, 2]);
  });

  test('a second ON shows that a join is nested', () => {
    const { from } = treeOf('select 1 from a left join b join c on x on y join d on z');
    expect(from.joins.map(({ type, right, on }) => [type, sqlOf(right), sqlOf(on)])).toEqual([
      ['left', 'b join c on x', 'y'],
      ['inner', 'd', 'z'],
    ]);
  });
});
