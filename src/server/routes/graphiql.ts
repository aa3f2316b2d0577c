import { StaticFile } from '../transport/static-file.js';
import { OPENING_SCRIPT } from './graphiql-opening.js';
import type { Route } from './route.js';

// GraphiQL's drag animation leaves an offset on its opening tabs, so a pressed tab jumps away and misses the click.
const STEADY_TABS = '<style>.graphiql-tab { transform: none !important; }</style>';

// Yoga's own page loads from a CDN. This one has everything inside, at 9 MB, so it loads on demand.
const page = new StaticFile(
  async () => {
    const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
    return renderGraphiQL({ title: 'Rowcast GraphiQL', subscriptionsProtocol: 'SSE' })
      .replace('YogaGraphiQL.renderYogaGraphiQL(', 'openGraphiQL(')
      .replace('<title>', () => `${STEADY_TABS}<script>${OPENING_SCRIPT}</script><title>`);
  },
  {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "connect-src 'self' blob: data:; frame-ancestors 'none'",
  },
);

export const graphiqlRoute: Route = {
  kind: 'page',
  methods: ['GET'],
  path: /^\/graphql\/?$/,
  accepts: ({ headers }) => headers.accept?.includes('text/html') === true,
  handle: (exchange) => page.send(exchange),
};
