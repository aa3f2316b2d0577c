// `npm run bench` runs every section; `npm run bench -- peers fanout` runs some. docs/performance.md has the method.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { basename } from 'node:path';

const SECTIONS = { logs: () => import('./logs.js') };
for (const file of readdirSync(new URL('sections', import.meta.url)).toSorted()) {
  SECTIONS[basename(file, '.js')] = () => import(`./sections/${file}`);
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`There is no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(1);
}

if (!existsSync(new URL('node_modules', import.meta.url))) {
  console.error('Installing the peers. SQLite may take a few minutes to compile.');
  execSync('npm ci', { cwd: new URL('.', import.meta.url), stdio: ['ignore', 2, 2] });
}
const { prepareFlights } = await import('./lib/flights.js');
await prepareFlights();

console.log(
  `Node ${process.version}, ${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GiB`,
);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  await SECTIONS[name]();
}
