import type { Question } from '../dialects/catalog.js';
import type { Fact } from '../schema/table.js';
import { selectToRead } from '../write/helper-columns.js';
import { joinBranches } from '../write/select-parts.js';
import type { Sender } from './sender.js';

/** The rows of each question. They are asked as one union, whose first column tells them apart. */
export async function askCatalog(
  sender: Sender,
  questions: readonly Question[],
): Promise<Fact[][]> {
  const { dialect } = sender.query;
  const width = Math.max(...questions.map(({ select }) => Object.keys(select).length));
  const selects = questions.map(({ select, from }, at) => {
    const fields = Object.values(select);
    const padded = Array.from({ length: width }, (_, index) =>
      dialect.catalog.asText(fields[index] ?? 'null'),
    );
    return `select ${selectToRead([String(at), ...padded])} from ${from}`;
  });

  const answers = questions.map((): Fact[] => []);
  for (const [at, ...cells] of await sender.lookUp(
    { body: joinBranches(dialect, selects, 'union all'), reads: width + 1 },
    '',
  )) {
    const { about, select } = questions[Number(at)] as Question;
    const fields = Object.keys(select).map((name, index) => [name, cells[index]?.toString()]);
    answers[Number(at)]?.push({ about, ...Object.fromEntries(fields) });
  }
  return answers;
}
