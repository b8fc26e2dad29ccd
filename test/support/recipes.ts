import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { freePort } from './processes.js';

/** Installs the package, as `npm pack` makes it, in a folder that has a package.json. */
export function installPacked(folder: string) {
  // Without its scripts, which would build `dist` anew under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const path of manifest.files) cpSync(path, `${folder}/source/${path}`, { recursive: true });
  writeFileSync(`${folder}/source/package.json`, JSON.stringify(manifest));
  const archive = `./${manifest.name}-${manifest.version}.tgz`;
  const install = `npm install --prefer-offline --ignore-scripts --no-audit --no-fund ${archive}`;
  execSync(`npm pack ./source && ${install}`, { cwd: folder, stdio: 'pipe' });
}

/** Starts a server in Node until the test ends, and gives its address. */
export async function startServer(cwd: string, args: string[], env = {}) {
  const port = await freePort();
  const server = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env, PORT: String(port) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  server.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const exited = once(server, 'exit');
  onTestFinished(async () => void (server.kill() && (await exited)));
  const origin = `http://127.0.0.1:${port}`;
  const state = () =>
    fetch(`${origin}/nothing`).then(
      ({ status }) => status,
      () => log,
    );
  await expect.poll(state, { timeout: 60_000 }).toBe(404);
  return origin;
}
