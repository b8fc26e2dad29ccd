import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';

export const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));

/** Each code block, with the text block after it, which is what it prints. Its first line may name it. */
export const blocks = pages.flatMap(({ path, text }) =>
  [...text.matchAll(/^```(ts|js|html)\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```)?/gm)].map(
    ([, language, code, output = ''], at) => {
      const name =
        /^\/\/ (\w+\.ts)\n/.exec(code)?.[1] ?? `${basename(path, '.md')}-${at}.${language}`;
      return { name, language, code, output };
    },
  ),
);
