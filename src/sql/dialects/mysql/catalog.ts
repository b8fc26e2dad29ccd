import type { Bind } from '../../parse/markers.js';
import type { Tokens } from '../../parse/token.js';
import { unquote } from '../../parse/tokenize.js';
import type { CatalogQuestions } from '../catalog.js';

/** The rows of one of the catalog's views that are about a table. */
function about(table: Tokens, view: string, alias: string, bind: Bind): string {
  const schema = table.at(-3);
  return (
    `from information_schema.${view} ${alias} ` +
    `where ${alias}.table_schema = ${schema ? bind(unquote(schema.text)) : 'database()'} ` +
    `and ${alias}.table_name = ${bind(unquote(table.at(-1)?.text ?? ''))}`
  );
}

export const catalog: CatalogQuestions = {
  // A column that the user may not read is not listed.
  columns(table, bind) {
    const indexes = about(table, 'statistics', 'k', bind);
    const key = `${indexes} and k.index_name = 'PRIMARY'`;
    const placeIn = (from: string): string =>
      `(select min(k.seq_in_index) ${from} and k.column_name = c.column_name)`;
    return {
      select: [
        'c.column_name',
        'c.data_type',
        "coalesce(c.collation_name, '')",
        "c.extra like '%invisible%'",
        placeIn(indexes),
        `coalesce(${placeIn(key)}, 0)`,
        `(select count(*) ${key})`,
        '1',
        '0',
        `exists (select 1 ${indexes} and k.column_name is null)`,
      ],
      rest: `${about(table, 'columns', 'c', bind)} order by c.ordinal_position`,
    };
  },

  definition: (table, bind) => ({
    select: ['v.view_definition'],
    rest: about(table, 'views', 'v', bind),
  }),

  uniqueIndexes: (table, bind) => ({
    select: ['k.index_name', 'k.column_name', "k.nullable <> 'YES'", '0'],
    rest: `${about(table, 'statistics', 'k', bind)} and k.non_unique = 0 order by k.index_name, k.seq_in_index`,
  }),
};
