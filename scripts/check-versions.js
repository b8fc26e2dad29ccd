// Runs the sources' contract on the oldest and newest of each library that we accept.
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
// Prisma's client has to be generated, so only the project's own version of it is tested.
const { '@prisma/client': _, ...peers } = peerDependencies;
const ranges = Object.entries({
  ...peers,
  // Their peer ranges are open, so that a program with any version can install us. The adapters check.
  'drizzle-orm': '^0.45.0 || 1.0.0-rc.6',
  sequelize: '^6.29.0',
  // It is no peer, since we import nothing of it.
  typeorm: '^0.3.20 || ^1.0.0',
});
const oldestIn = (range) => /\d+\.\d+\.\d+/.exec(range)[0];
// Given the whole range, npm would pass over a release that asks for a newer Node.
const newestIn = (range) => range.split(' || ').at(-1);

const SETS = {
  oldest: ranges.map(([name, range]) => [name, oldestIn(range)]),
  newest: ranges.map(([name, range]) => [name, newestIn(range)]),
};

for (const [name, libraries] of Object.entries(SETS)) {
  // Inside the project, so that the libraries find its drivers.
  const folder = resolve('.data/versions', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const dependencies = Object.fromEntries(libraries);
  writeFileSync(`${folder}/package.json`, JSON.stringify({ private: true, dependencies }));
  execSync('npm install --ignore-scripts --no-audit --no-fund --loglevel=error && npm ls', {
    cwd: folder,
    stdio: 'inherit',
  });
  execSync('npx vitest run sources/contract sources/drizzle sources/typeorm sources/sequelize', {
    env: { ...process.env, TEST_LIBRARIES: folder },
    stdio: 'inherit',
  });
}
