// What our parser and PostgreSQL's own each find in a text, in one form.
import { parse } from 'libpg-query';
import { postgres } from '../../src/sql/dialects/index.js';
import { parseStatement } from '../../src/sql/parse/parse.js';
import { expressionsOf, nodesIn, relationsIn, selectsIn } from '../../src/sql/parse/walk.js';

export const treeOf = (sql: string, { grammar } = postgres) =>
  parseStatement(grammar.tokenize(sql).tokens, grammar);

export function ourNames(sql: string, dialect = postgres) {
  const selects = selectsIn([treeOf(sql, dialect)]);
  const nodes = nodesIn(selects.flatMap(expressionsOf));
  const relations = selects.flatMap(({ isCompound, from }) =>
    isCompound ? [] : relationsIn(from),
  );
  const isUnread = ({ branches, ctes }) =>
    branches.includes(undefined) || ctes.some(({ select }) => !select);
  return {
    tables: relations.flatMap(({ name }) => name?.map(({ key }) => key).join('') ?? []).sort(),
    columns: nodes
      .filter(({ kind }) => kind === 'column')
      .map(({ qualifier, name }) => [...qualifier, name].map(({ key }) => key).join('.'))
      .sort(),
    isOpaque: nodes.some(({ kind }) => kind === 'opaque') || selects.some(isUnread),
  };
}

/** Nothing if PostgreSQL refuses the text. */
export async function postgresNames(sql: string) {
  const tree = await parse(sql).catch(() => undefined);
  if (!tree) return undefined;
  const [tables, columns] = [[], []];
  JSON.stringify(tree, (key, node) => {
    if (key === 'lockingClause') return undefined;
    if (key === 'RangeVar') tables.push([node.schemaname, node.relname].filter(Boolean).join('.'));
    if (key === 'ColumnRef' && node.fields.every((field) => field.String)) {
      columns.push(node.fields.map((field) => field.String.sval).join('.'));
    }
    return node;
  });
  return { tables: tables.sort(), columns: columns.sort() };
}
