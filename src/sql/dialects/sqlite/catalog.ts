import type { Bind } from '../../parse/markers.js';
import type { Tokens } from '../../parse/token.js';
import { unquote } from '../../parse/tokenize.js';
import type { CatalogQuestions } from '../catalog.js';

export const catalog: CatalogQuestions = {
  // A primary key may hold NULLs here, unless it is the rowid: the one key that needs no index.
  columns(table, bind) {
    const names = [table.at(-1), table.at(-3)].flatMap((name) => (name ? unquote(name.text) : []));
    const [name, schema] = names.map(bind);
    const args = schema ? `${name}, ${schema}` : name;
    const keySize = `(select max(pk) from pragma_table_xinfo(${args}))`;
    const isRowid = `not exists (select 1 from pragma_index_list(${args}) where origin = 'pk')`;
    const indexes = `from pragma_index_list(${args}) l, pragma_index_info(l.name${schema ? `, ${schema}` : ''}) i`;
    const indexPlace = `case c.pk when 1 then 1 else (select min(i.seqno) + 1 ${indexes} where i.cid = c.cid) end`;
    // No pragma tells a column's collation, but a table that names none has the default.
    const collation = `(select '' ${entryOf(table, bind)} and type = 'table' and sql not like '%collate%')`;
    const indexesExpression = `exists (select 1 ${indexes} where i.cid = -2)`;
    return {
      select: [
        'c.name',
        'c.type',
        collation,
        'c.hidden = 1',
        indexPlace,
        'c.pk',
        keySize,
        isRowid,
        '0',
        indexesExpression,
      ],
      rest: `from pragma_table_xinfo(${args}) c order by c.cid`,
    };
  },

  definition: (table, bind) => ({
    select: ["case type when 'view' then sql end"],
    rest: `${entryOf(table, bind)} and type in ('table', 'view')`,
  }),
};

function entryOf(table: Tokens, bind: Bind): string {
  const schema = table.at(-3);
  const list = schema
    ? `${schema.text}.sqlite_master`
    : '(select * from sqlite_temp_master union all select * from sqlite_master)';
  return `from ${list} where name = ${bind(unquote(table.at(-1)?.text ?? ''))} collate nocase`;
}
