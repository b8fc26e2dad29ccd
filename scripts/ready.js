// Makes a fresh clone ready to run: installs what is missing, and builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const isInstalled = (name) => existsSync(`node_modules/${name}/package.json`);

if (!Object.keys(devDependencies).every(isInstalled)) {
  console.log('Installing dependencies. SQLite may have to be compiled, which takes two minutes.');
  execSync('npm ci --include=dev', { stdio: 'inherit' });
}
if (!process.argv.includes('--no-build')) await import('./build.js');
