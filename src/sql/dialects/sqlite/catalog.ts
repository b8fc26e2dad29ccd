import type { Token } from '../../parse/token.js';
import { unquote } from '../../parse/tokenize.js';
import type { CatalogQuestions } from '../catalog.js';

/** Each name is written several times, and D1 takes only 100 bound values. */
function literal(name: Token | undefined): string {
  return `'${unquote(name?.text ?? '').replaceAll("'", "''")}'`;
}

export const catalog: CatalogQuestions = {
  table(path) {
    const schema = path.at(-3);
    const name = literal(path.at(-1));
    const inSchema = schema ? `, ${literal(schema)}` : '';
    const columns = `pragma_table_xinfo(${name}${inSchema}) c`;
    const indexes = `pragma_index_list(${name}${inSchema}) l`;
    const entries = schema
      ? `${schema.text}.sqlite_master`
      : '(select * from sqlite_temp_master union all select * from sqlite_master)';
    const entry = `${entries} where name = ${name} collate nocase and type in ('table', 'view') limit 1`;
    return [
      {
        about: 'table',
        select: { kind: 'type', viewSql: 'sql' },
        from: `(select * from ${entry})`,
      },
      {
        about: 'column',
        select: {
          position: 'c.cid',
          name: 'c.name',
          type: 'c.type',
          // No pragma tells a column's collation, but a table that names none has the default.
          collation: `select case when type = 'table' and sql not like '%collate%' then '' end from ${entry}`,
          isHidden: 'c.hidden = 1',
          // A primary key may hold NULLs here, unless it says NOT NULL or is the rowid: the one key that needs no index.
          isNotNull: `c."notnull" or c.pk > 0 and not exists (select 1 from ${indexes} where origin = 'pk')`,
          mayRead: '1',
        },
        from: columns,
      },
      {
        about: 'index',
        select: { index: "''", kind: "'primary'", position: 'c.pk', column: 'c.name' },
        from: `${columns} where c.pk > 0`,
      },
      {
        about: 'index',
        select: {
          index: 'l.name',
          kind: "case when l.`unique` and not l.partial then 'unique' else 'other' end",
          position: 'i.seqno + 1',
          column: 'i.name',
        },
        from: `${indexes}, pragma_index_info(l.name${inSchema}) i where l.origin <> 'pk'`,
      },
    ];
  },

  asText: (expression) => `cast((${expression}) as text)`,
  mayBeStale: ({ message }) =>
    /no such (column|table)|ambiguous column|ORDER BY term/.test(String(message)),
};
