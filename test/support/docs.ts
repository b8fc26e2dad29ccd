import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';

export const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));

/** Each code block, with the text block after it, which is what it prints. Its first line may name it. */
const allBlocks = pages.flatMap(({ path, text }) =>
  [
    ...text.matchAll(/^```(tsx?|js|html|sql)\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```)?/gm),
  ].map(([, language, code, output = ''], at) => {
    const name =
      /^\/\/ ([\w/.]+\.tsx?)\n/.exec(code)?.[1] ?? `${basename(path, '.md')}-${at}.${language}`;
    // One that is named with a folder belongs to an application of test/frameworks.
    return { name, language, code, output, isFramework: name.includes('/') };
  }),
);

export const blocks = allBlocks.filter(({ isFramework }) => !isFramework);
export const frameworkBlocks = allBlocks.filter(({ isFramework }) => isFramework);
