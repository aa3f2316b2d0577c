import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type Page, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';

const HOW_TO_GET =
  'The browser tests need Chromium: install it (apt install chromium), or set CHROMIUM to a Chrome or Chromium program.';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Whatever works in these tests works offline.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

const executablePath =
  process.env.CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

const skips = executablePath === undefined && !process.env.CI;

/** A test that needs Chromium. Without it, the test fails in CI and is skipped elsewhere. */
export const browserTest = test.skipIf(skips);

/** Starts one browser for the test file. Returns the function that opens a tab, in a profile of its own. */
export function useBrowser() {
  let browser: Browser | undefined;
  if (skips) process.stderr.write(`Skipped. ${HOW_TO_GET}\n`);
  beforeAll(async () => {
    if (skips) return;
    if (executablePath === undefined) throw new Error(HOW_TO_GET);
    browser = await chromium.launch({ executablePath, args: FLAGS });
  });
  afterAll(() => browser?.close());

  /** The test fails if the page throws, breaks its security policy, or asks another origin for anything. */
  return async function openTab(url: string, options = {}): Promise<Page> {
    const context = await browser!.newContext({ viewport: { width: 1100, height: 640 }, ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(45_000);
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => {
      if (![new URL(url).origin, 'null'].includes(new URL(request.url()).origin)) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
