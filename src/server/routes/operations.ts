import { RowcastError } from '../../engine/errors.js';
import { RoleRights } from '../../service/rights.js';
import { sendJson } from '../transport/respond.js';
import type { Route } from './route.js';

const NO_STORE = { 'cache-control': 'no-store' };

/** What an orchestrator and a monitor ask. */
export const operationRoutes: readonly Route[] = [
  {
    kind: 'probe',
    methods: ['GET'],
    path: /^\/healthz$/,
    handle: ({ response }) => sendJson(response, 200, { status: 'ok' }, NO_STORE),
  },
  {
    kind: 'probe',
    methods: ['GET'],
    path: /^\/readyz$/,
    handle({ response }, { service, connections }) {
      const status = connections.isClosing ? 'closing' : service.isReady ? 'ready' : 'catching up';
      sendJson(response, status === 'ready' ? 200 : 503, { status }, NO_STORE);
    },
  },
  {
    kind: 'data',
    methods: ['GET'],
    path: /^\/metrics$/,
    async handle({ request, response }, { authenticate, metrics }) {
      // Not `admit`: the figures are wanted most while the data is still loading.
      if ((await authenticate(request)) instanceof RoleRights)
        throw new RowcastError('FORBIDDEN', 'Metrics count rows that a role may not see. Use ROWCAST_READ_TOKEN.');
      const text = await metrics.text();
      response.writeHead(200, { ...NO_STORE, 'content-type': metrics.contentType }).end(text);
    },
  },
];
