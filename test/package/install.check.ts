import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import ts from 'typescript';
import { expect, onTestFinished } from 'vitest';
import { SNIPPETS } from '../client/snippets.js';
import { browserTest as test, useBrowser } from '../support/browser.js';
import { ROOT, temporaryDirectory } from '../support/command.js';

/** All that the package promises. A name that is released here can never be taken back. */
const EXPORTS = {
  rowcast: {
    values: 'Database RowcastError',
    types: `Affected ColumnInfo ColumnType Columns Commit Comparison ComputedColumn DefinitionChange ErrorCode Filter
      Group GroupCondition GroupOptions GroupSortKey Inserted Json Match NamedFilter Outline OutlineLine OutlineOptions
      PlacedColumn PlacedRow QueryOptions ReadonlyView Row RowUpdate SortKey SortKeyInput Table TableDefinition
      TotalKind Totals View ViewChange Violation WindowOptions Write`,
  },
  'rowcast/server': {
    values: 'backUp createServer unfollow',
    types: `Authorize Identity JwtOptions Limits ListenOptions Logger NatsOptions PostgresOptions Rights RowcastServer
      ServerOptions UnfollowOptions`,
  },
  'rowcast/client': {
    values: 'applyChange watchWindow',
    types: `Columns ComputedColumn Filter Json LiveWindow LiveWindowOptions Match Row SortKeyInput WatchOptions
      WindowChange WindowError WindowRange WindowRows`,
  },
  'rowcast/react': { values: 'useLiveQuery useLiveWindow', types: 'LiveQueryResult LiveWindowResult' },
};

const openTab = useBrowser();

// A user's shell has none of what the npm and vitest around this test have set for themselves.
const OWN_SETTING = /^(npm_(config_(call|package|local_prefix|yes)$|package_|lifecycle_)|NODE_ENV$|ROWCAST_|GIT_)/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_SETTING.test(name)));

async function sh(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout.trim();
}

async function packed() {
  const folder = temporaryDirectory();
  await sh(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

/** A repository of the working tree, so that changes are checked before they are committed. */
async function gitUrl() {
  const folder = temporaryDirectory();
  const files = (await sh(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  await sh(folder, 'git', 'init');
  await sh(folder, 'git', 'add', '.');
  await sh(folder, 'git', '-c', 'user.name=check', '-c', 'user.email=check@localhost', 'commit', '-m', 'Check');
  return `git+${pathToFileURL(folder).href}`;
}

async function projectWith(source, manifest = {}, ...flags) {
  const project = temporaryDirectory();
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module', ...manifest }));
  await sh(project, 'npm', 'install', '--prefer-offline', '--no-audit', ...flags, source, '@types/node@20', 'react');
  return project;
}

function checkFiles(project) {
  const installed = join(project, 'node_modules/rowcast');
  const shipped = readdirSync(installed).filter((name) => name !== 'node_modules');
  expect(shipped.toSorted()).toEqual(['README.md', 'dist', 'package.json', 'schema.graphql']);
  expect(readdirSync(join(installed, 'dist/web')).toSorted().join(' ')).toBe(
    'icon.svg index.html licenses.txt main.css main.js',
  );
  for (const name of ['preact', 'esbuild', 'typescript'])
    expect(existsSync(join(project, 'node_modules', name))).toBe(false);
}

async function checkCommand(project) {
  expect(await sh(project, 'npx', '--call', 'node --version')).toBe(process.version);
  writeFileSync(join(project, 'people.csv'), 'name,age\nAda,36\nGrace,85\n');
  const args = ['--no', '--', 'rowcast', 'serve', 'people.csv', '--port', '0', '--log-level', 'warn'];
  // In a group of its own, so that the server ends with npx.
  const child = spawn('npx', args, { cwd: project, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => {
    if (child.exitCode === null) process.kill(-child.pid!, 'SIGKILL');
  });
  const url = String((await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]))[0]).trim();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/);

  // Workbooks are written by a helper process, which must find its packages in an install too.
  const workbook = await fetch(new URL('tables/people/export?format=xlsx', url));
  expect([workbook.status, (await workbook.text()).slice(0, 2)]).toEqual([200, 'PK']);

  const page = await openTab(new URL('.', url).href);
  await page.getByRole('gridcell', { name: 'Grace' }).waitFor();
  await page.goto(url);
  await page.locator('.graphiql-query-editor .view-line', { hasText: 'people' }).waitFor();
  await page.locator('.graphiql-execute-button').click();
  await page.locator('.result-window', { hasText: 'Ada' }).waitFor();
}

/** Library checks stay on, to catch a declaration that needs a package the user lacks. Others' faults are left out. */
function compile(project, file, options) {
  cpSync(join(ROOT, 'test/package/user', file), join(project, file));
  const config = { compilerOptions: { strict: true, target: 'ES2022', ...options }, files: [file] };
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, project, {}, join(project, 'tsconfig.json'));
  const program = ts.createProgram(parsed.fileNames, parsed.options);
  const faults = [...parsed.errors, ...ts.getPreEmitDiagnostics(program)]
    .filter(({ file: source }) => !/node_modules\/(?!rowcast\/dist)/.test(source?.fileName ?? ''))
    .map(
      ({ file: source, messageText }) => `${source?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  expect(faults).toEqual([]);
  return program;
}

async function checkEntryPoints(project) {
  compile(project, 'browser.ts', { module: 'Preserve', lib: ['ES2022', 'DOM'], types: [] });
  const program = compile(project, 'server.ts', { module: 'NodeNext', lib: ['ES2022'], types: ['node'] });
  program.emit();
  expect(await sh(project, 'node', 'server.js')).toBe('[{"rowId":"1","columns":{"name":"Ada"}}]');

  const checker = program.getTypeChecker();
  const imports = program.getSourceFile(join(project, 'server.ts'))!.statements.filter(ts.isImportDeclaration);
  for (const [name, { values, types }] of Object.entries(EXPORTS)) {
    const { moduleSpecifier } = imports.find((line) => line.moduleSpecifier.getText() === `'${name}'`)!;
    const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier)!);
    expect(declared.map((symbol) => symbol.name).toSorted()).toEqual(`${values} ${types}`.split(/\s+/).toSorted());
    expect(await evaluate(project, `Object.keys(await import('${name}')).join(' ')`)).toBe(values);
  }
  expect(await evaluate(project, "await import('rowcast/dist/engine/engine.js').catch((error) => error.code)")).toBe(
    'ERR_PACKAGE_PATH_NOT_EXPORTED',
  );
  const schema = new URL(await evaluate(project, "import.meta.resolve('rowcast/schema.graphql')"));
  expect(readFileSync(schema, 'utf8')).toBe(readFileSync(join(ROOT, 'schema.graphql'), 'utf8'));
}

function evaluate(project, expression) {
  return sh(project, 'node', '--input-type=module', '--eval', `console.log(${expression})`);
}

test.each([
  ['npm pack', packed],
  ['a git URL', gitUrl],
])('installed from %s, the command, the pages and the typed entry points work', async (_, source) => {
  const project = await projectWith(await source());
  checkFiles(project);
  await checkCommand(project);
  await checkEntryPoints(project);
});

test('with the overrides that the docs give, even a strict install takes this Node', async () => {
  const manifest = JSON.parse(SNIPPETS.find(({ language }) => language === 'json')!.code);
  await checkEntryPoints(await projectWith(await packed(), manifest, '--engine-strict'));
});
