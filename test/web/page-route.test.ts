import { expect, test } from 'vitest';
import { startServer } from '../support/start-server.js';

test('the page needs no token, and may load and run nothing but its own files', async () => {
  const { origin } = await startServer({ token: 'secret' });
  const page = await fetch(origin);
  const policy = page.headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(policy).not.toMatch(/unsafe|\*|https?:/);

  const assets = [...(await page.text()).matchAll(/"(assets\/[^"]+)"/g)].map(([, path]) => fetch(`${origin}/${path}`));
  expect((await Promise.all(assets)).map(({ status, headers }) => `${status} ${headers.get('content-type')}`)).toEqual([
    '200 image/svg+xml; charset=utf-8',
    '200 text/css; charset=utf-8',
    '200 text/javascript; charset=utf-8',
  ]);
  expect((await fetch(`${origin}/assets/other.js`)).status).toBe(404);
});

test('a base path without its slash leads to the page, with its query', async () => {
  const { origin } = await startServer({ basePath: '/a/b' });
  const { status, headers } = await fetch(`${origin}/a/b?table=t`, { redirect: 'manual' });
  expect([status, headers.get('location')]).toEqual([302, '/a/b/?table=t']);
});
