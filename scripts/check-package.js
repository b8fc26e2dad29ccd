// Packs the package, lints the archive, and runs the programs of test/package on it, outside this project.
import { execSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TOOLS =
  'jest@30 ts-jest@29 typescript@5.9 bun@1.5 deno@2.9 miniflare@4.20260426.0 esbuild@0.28';

const folder = mkdtempSync(join(tmpdir(), 'pagewise-package-'));
const env = { ...process.env, DENO_DIR: join(folder, '.deno'), DENO_NO_UPDATE_CHECK: '1' };
const run = (command, cwd) => execSync(command, { cwd, env, stdio: 'inherit' });

try {
  run(`npm pack --loglevel=warn --pack-destination "${folder}"`);
  const archive = join(folder, readdirSync(folder)[0]);
  run(`npx publint run "${archive}" --strict`);
  run(`npx attw "${archive}" --format ascii`);

  cpSync('test/package', folder, { recursive: true });
  copyFileSync(join(folder, 'types.mts'), join(folder, 'types.cts'));
  run(`npm install "${archive}"`, folder);
  const installed = readdirSync(join(folder, 'node_modules')).filter((name) => name[0] !== '.');
  if (installed.join() !== 'pagewise') throw new Error(`It brought others along: ${installed}`);
  run('node node.mjs', folder);
  run(`npx tsc --project "${folder}"`);
  console.log('The packed package installs, loads both ways, and its types compile alone.');

  run(`npm install --no-audit --no-fund --loglevel=error ${TOOLS}`, folder);
  run('npx jest', folder);
  run('npx bun bun.mjs', folder);
  run('npx deno run --allow-read node-sqlite.mjs', folder);
  run(`npx --yes node-${process.platform}-${process.arch}@22 node-sqlite.mjs`, folder);
  run('node workerd.mjs', folder);
  console.log('It runs in Jest, and walks a table on Bun, Deno, Node 22 and workerd.');
} finally {
  rmSync(folder, { recursive: true });
}
