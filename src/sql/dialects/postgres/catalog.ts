import { textOf } from '../../parse/token.js';
import type { CatalogQuestions } from '../catalog.js';

const MAY_READ = "has_column_privilege(c.oid, a.attnum, 'select')";
const INDEXES = 'from pg_catalog.pg_index where indrelid = c.oid';

export const catalog: CatalogQuestions = {
  columns: (table, bind) => ({
    select: [
      'a.attname',
      'a.atttypid::regtype::text',
      'a.attcollation::text',
      '0',
      `(select min(array_position(indkey::int2[], a.attnum)) + 1 ${INDEXES})`,
      `case when ${MAY_READ} then coalesce(array_position(k.conkey, a.attnum), 0) else 0 end`,
      'coalesce(cardinality(k.conkey), 0)',
      '1',
      "(c.relkind = 'r' and exists (select from pg_catalog.pg_inherits where inhparent = c.oid))::int",
      `exists (select ${INDEXES} and indexprs is not null)::int`,
    ],
    rest:
      'from pg_catalog.pg_attribute a join pg_catalog.pg_class c on c.oid = a.attrelid ' +
      "left join pg_catalog.pg_constraint k on k.conrelid = c.oid and k.contype = 'p' " +
      `where c.oid = to_regclass(${bind(textOf(table))}) and a.attnum > 0 and not a.attisdropped ` +
      'order by a.attnum',
  }),

  definition: (table, bind) => ({
    select: ['pg_get_viewdef(oid)', "(relkind = 'm')::int"],
    rest: `from pg_catalog.pg_class where oid = to_regclass(${bind(textOf(table))})`,
  }),

  // A materialized view can't declare NOT NULL, so there the index has to do without.
  uniqueIndexes: (table, bind) => ({
    select: [
      'i.indexrelid::text',
      'a.attname',
      `((a.attnotnull or c.relkind = 'm') and ${MAY_READ})::int`,
      '(not a.attnotnull)::int',
    ],
    rest:
      'from pg_catalog.pg_index i join pg_catalog.pg_class c on c.oid = i.indrelid ' +
      'cross join generate_series(0, i.indnkeyatts - 1) as place ' +
      'join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum = i.indkey[place] ' +
      `where c.oid = to_regclass(${bind(textOf(table))}) and i.indisunique and i.indisvalid ` +
      'and i.indpred is null and i.indexprs is null order by i.indexrelid, place',
  }),

  functions: (name, argumentCount, bind) => ({
    select: ["(prokind = 'a')::int", 'proretset::int'],
    rest:
      `from pg_catalog.pg_proc where proname = ${bind(name)} ` +
      `and pronargs - pronargdefaults <= ${argumentCount} ` +
      `and (pronargs >= ${argumentCount} or provariadic <> 0)`,
  }),
};
