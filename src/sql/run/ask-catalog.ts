import type { Question } from '../dialects/catalog.js';
import type { Fact } from '../schema/table.js';
import { selectToRead } from '../write/helper-columns.js';
import type { Sender } from './sender.js';

/** D1 takes no more branches in one union. */
const MAX_BRANCHES = 5;

/** The rows of each question. They are asked as one union, whose first column tells them apart. */
export async function askCatalog(
  sender: Sender,
  questions: readonly Question[],
): Promise<Fact[][]> {
  const { catalog } = sender.query.dialect;
  const width = Math.max(...questions.map(({ select }) => Object.keys(select).length));
  const selects = questions.map(({ select, from }, at) => {
    const fields = Object.values(select);
    const padded = Array.from({ length: width }, (_, index) =>
      catalog.asText(fields[index] ?? 'null'),
    );
    return `select ${selectToRead([String(at), ...padded])} from ${from}`;
  });

  const answers = questions.map((): Fact[] => []);
  for (const [at, ...cells] of await sender.lookUp(
    { body: unionAll(selects), reads: width + 1 },
    '',
  )) {
    const { about, select } = questions[Number(at)] as Question;
    const fields = Object.keys(select).map((name, index) => [name, cells[index]?.toString()]);
    answers[Number(at)]?.push({ about, ...Object.fromEntries(fields) });
  }
  return answers;
}

function unionAll(selects: readonly string[]): string {
  if (selects.length <= MAX_BRANCHES) return selects.join(' union all ');
  const groups: string[] = [];
  for (let at = 0; at < selects.length; at += MAX_BRANCHES) {
    groups.push(`select * from (${unionAll(selects.slice(at, at + MAX_BRANCHES))}) as facts`);
  }
  return unionAll(groups);
}
