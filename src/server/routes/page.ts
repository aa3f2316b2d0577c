import { readFile } from 'node:fs/promises';
import { STYLE_HASH } from '../../report/page-style.js';
import { StaticFile } from '../transport/static-file.js';
import { type Route, urlOf } from './route.js';

/** Named from the package's root, so that it is found from the sources as well as from the build. */
const BUILT_PAGE = new URL('../../../dist/web/', import.meta.url);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // A report that the page fetches with a token opens under this policy too.
  `style-src 'self' ${STYLE_HASH}`,
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // The browser then refuses to parse any string as markup.
  "require-trusted-types-for 'script'",
].join('; ');

function fileRoute(path: RegExp, name: string, type: string): Route {
  const file = new StaticFile(() => readFile(new URL(name, BUILT_PAGE)), {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': POLICY,
    'referrer-policy': 'same-origin',
  });
  return { kind: 'page', methods: ['GET'], path, handle: (exchange) => file.send(exchange) };
}

/** The page's links are relative, and would miss the base path from `/base`. */
const addSlash: Route = {
  kind: 'page',
  methods: ['GET'],
  path: /^$/,
  handle({ request, response }, { basePath }) {
    response.writeHead(302, { location: `${basePath}/${urlOf(request).slice(basePath.length)}` }).end();
  },
};

export const pageRoutes: readonly Route[] = [
  fileRoute(/^\/$/, 'index.html', 'text/html'),
  fileRoute(/^\/assets\/main\.js$/, 'main.js', 'text/javascript'),
  fileRoute(/^\/assets\/main\.css$/, 'main.css', 'text/css'),
  fileRoute(/^\/assets\/icon\.svg$/, 'icon.svg', 'image/svg+xml'),
  addSlash,
];
