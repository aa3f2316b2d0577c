import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { browserTest, useBrowser } from '../support/browser.js';
import { ROOT, runCommand, temporaryDirectory } from '../support/command.js';
import { connect } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';
import { servePage } from './page.js';
import { importSnippet, snippetUnder } from './snippets.js';
import { SAME, typeFaults } from './type-check.js';

const openTab = useBrowser();

async function generatedTypes(operations) {
  const project = temporaryDirectory();
  for (const folder of ['src', 'node_modules']) mkdirSync(join(project, folder));
  symlinkSync(ROOT, join(project, 'node_modules/rowcast'));
  symlinkSync(join(ROOT, 'node_modules/@graphql-codegen'), join(project, 'node_modules/@graphql-codegen'));
  writeFileSync(join(project, 'codegen.ts'), snippetUnder('graphql-codegen'));
  writeFileSync(join(project, 'src/top.graphql'), operations);
  await promisify(execFile)(process.execPath, [join(ROOT, 'node_modules/.bin/graphql-codegen')], { cwd: project });
  return readFileSync(join(project, 'src/operations.ts'), 'utf8');
}

test("the docs' TypeScript compiles, with what rowcast types and graphql-codegen write", async () => {
  const database = new Database();
  database.define([{ table: 'items', columns: [{ name: 'sku', type: 'TEXT', required: true }] }]);
  const files = {
    'tables.ts': (await runCommand(['types', '--url', (await startServer({ database })).url])).stdout,
    'operations.ts': await generatedTypes(
      'subscription Top($least: JSON!) { view(where: { column: "n", gte: $least }) { version rows { columns value(column: "n") } } }',
    ),
    'items.ts': snippetUnder('Row types'),
    'scores.tsx': snippetUnder('React'),
    'grid.ts': snippetUnder('AG Grid'),
    'connect.ts': snippetUnder('Renewing a token'),
    'use.ts': `import type { Columns, Json } from 'rowcast/client';
      import { useLiveQuery } from 'rowcast/react';
      import type { TopSubscription, TopSubscriptionVariables } from './operations';
      ${SAME}
      const { view } = useLiveQuery<TopSubscription, TopSubscriptionVariables>(null!, '', { least: 1 }).data!;
      same<typeof view.version, number>(true);
      same<(typeof view.rows)[0]['columns'], Columns>(true);
      same<(typeof view.rows)[0]['value'], Json | undefined>(true);
      useLiveQuery<TopSubscription, TopSubscriptionVariables>(null!, '', { least: new Date() });`,
  };
  expect(typeFaults(files)).toEqual([expect.stringMatching(/^use\.ts: Type 'Date' is not assignable/)]);
});

async function serveNumbers(options = {}) {
  const database = new Database();
  database.table('t').addRows(Array.from({ length: 5000 }, (_, n) => ({ rowId: `r${n}`, columns: { 'a.n': n } })));
  return { ...(await startServer({ database, ...options })), table: database.table('t') };
}

test('the AG Grid datasource feeds a stand-in for the grid', async () => {
  const { url, table, parts } = await serveNumbers();
  const { gridOptions } = await importSnippet('AG Grid');
  const { viewportDatasource: source } = gridOptions(connect('WebSocket', url), 't', ['a.n']);
  const grid = { count: 0, rows: {} };
  source.init({ setRowCount: (count) => (grid.count = count), setRowData: (rows) => (grid.rows = rows) });
  source.setViewportRange(4000, 4001);
  await expect.poll(() => Object.keys(grid.rows)).toEqual(['4000', '4001']);
  table.deleteRow('r0');
  await expect.poll(() => grid).toMatchObject({ count: 4999, rows: { 4000: { rowId: 'r4001' } } });
  source.destroy();
  await expect.poll(() => parts.feeds.subscriberCount).toBe(0);
});

/** The grid itself is commercial, so it is no dependency. To test with it, install it elsewhere and set NODE_PATH. */
function enterpriseFolder() {
  try {
    return createRequire(import.meta.url)
      .resolve('ag-grid-enterprise')
      .replace(/ag-grid-enterprise.dist.*$/, '');
  } catch {
    return undefined;
  }
}

browserTest.skipIf(!enterpriseFolder())('AG Grid Enterprise scrolls, sorts and follows writes', async () => {
  const origin = await servePage(`${snippetUnder('AG Grid')}
    import { ColumnApiModule, ModuleRegistry, createGrid } from ${JSON.stringify(`${enterpriseFolder()}ag-grid-community`)};
    import { ViewportRowModelModule } from ${JSON.stringify(`${enterpriseFolder()}ag-grid-enterprise`)};
    import { createClient } from 'graphql-ws';
    ModuleRegistry.registerModules([ViewportRowModelModule, ColumnApiModule]);
    const client = createClient({ url: location.hash.slice(1) });
    window.grid = createGrid(document.querySelector('main'), gridOptions(client, 't', ['a.n']));`);
  const { url, table, parts } = await serveNumbers({ allowOrigins: [origin] });
  const page = await openTab(`${origin}/#${url.replace('http', 'ws')}`);
  const shows = (index, texts) =>
    expect.poll(() => page.locator(`[row-index="${index}"] [role=gridcell]`).allTextContents()).toEqual(texts);
  await shows(0, ['0']);
  await page.mouse.move(100, 200);
  await page.mouse.wheel(0, 1e7);
  await shows(4999, ['4999']);
  table.deleteRow('r0');
  await shows(4998, ['4999']);
  await shows(4999, []);
  await page.getByText('a.n').click();
  await page.locator('[aria-sort=ascending]').getByText('a.n').click();
  await shows(4998, ['1']);
  await page.mouse.move(100, 200);
  await page.mouse.wheel(0, -1e7);
  await shows(0, ['4999']);
  table.drop();
  await shows(0, []);
  table.addRow('new', { 'a.n': 7 });
  await shows(0, ['7']);
  await page.evaluate('grid.destroy()');
  await expect.poll(() => parts.feeds.subscriberCount).toBe(0);
});
