// The users of one server, each on a socket of their own. Two servers' users would pass one process's limit on open files.
import { once } from 'node:events';
import { SignJWT } from 'jose';
import { WebSocket } from 'ws';
import { applyChange } from '../../dist/client/index.js';
import { CHANGE_FIELDS, until } from '../lib/subscribers.js';
import { VIEW_KINDS } from '../lib/tickets.js';
import { offer } from '../lib/worker.js';

const query = `subscription ($where: Filter, $orderBy: [SortKeyInput!]) { viewChanged(where: $where, orderBy: $orderBy) { ${CHANGE_FIELDS} } }`;
const windows = [];
const subscribers = [];
let eventCount = 0;

const CLIENTS = {
  where: (user, { readToken }) => ({ token: readToken, variables: VIEW_KINDS.eq.view(user) }),
  async rule(user, { jwt }) {
    const claims = new SignJWT({ role: 'member', sub: `u${user}` }).setExpirationTime('1h');
    return {
      token: await claims.setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(jwt.secret)),
      variables: { ...VIEW_KINDS.eq.view(user), where: { column: 'status', eq: 'open' } },
    };
  },
};

async function connect(url, user, { token, variables }) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
  const send = (message) => socket.send(JSON.stringify(message));
  await once(socket, 'open');
  send({ type: 'connection_init', payload: { authorization: `Bearer ${token}` } });
  await once(socket, 'message');
  eventCount++;
  subscribers[user] = () => send({ id: '1', type: 'subscribe', payload: { query, variables } });
  socket.on('message', (/** @type {Buffer} */ message) => {
    const { payload } = JSON.parse(message.toString());
    if (!payload?.data) throw new Error(`A subscription failed: ${message.toString()}`);
    windows[user] = applyChange(windows[user] ?? [], payload.data.viewChanged);
    eventCount++;
  });
}

offer({
  async connect(url, kind, options, first, count) {
    // Signed beforehand, so that both kinds of user arrive at the same pace.
    const clients = await Promise.all(Array.from({ length: count }, (_, at) => CLIENTS[kind](first + at, options)));
    await Promise.all(clients.map((client, at) => connect(url, first + at, client)));
  },
  subscribe(first, count) {
    for (const subscribe of subscribers.slice(first, first + count)) subscribe();
  },
  awaitEvents: (total) => until(() => eventCount >= total, 'events'),
  windows: () => windows,
});
