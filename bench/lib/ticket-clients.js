import { once } from 'node:events';
import { WebSocket } from 'ws';
import { applyChange } from '../../dist/client/index.js';
import { CHANGE_FIELDS, until } from './subscribers.js';

const SUBSCRIPTION = `subscription ($where: Filter, $orderBy: [SortKeyInput!], $offset: Int! = 0) { viewChanged(where: $where, orderBy: $orderBy, offset: $offset, throttleMs: 0) { ${CHANGE_FIELDS} } }`;
const VIEWS_PER_SOCKET = 50;
const OPENED_AT_ONCE = 500;

/** Subscribes to each view, and keeps its window in `windows`. `onChange` gets each event after the first. */
export async function watchViews(url, views, onChange) {
  const windows = views.map(() => undefined);
  const sockets = [];
  let openCount = 0;
  const onMessage = (/** @type {Buffer} */ message) => {
    const { type, id, payload } = JSON.parse(message.toString());
    if (type === 'ping') return;
    const change = payload?.data?.viewChanged;
    if (!change) throw new Error(`A subscription failed: ${message.toString()}`);
    windows[id] = applyChange(windows[id] ?? [], change);
    if (change.reset) openCount++;
    else onChange(change);
  };
  for (const [at, variables] of views.entries()) {
    if (at % VIEWS_PER_SOCKET === 0) sockets.push((await openSocket(url)).on('message', onMessage));
    const payload = { query: SUBSCRIPTION, variables };
    sockets.at(-1).send(JSON.stringify({ id: String(at), type: 'subscribe', payload }));
    if ((at + 1) % OPENED_AT_ONCE === 0 || at + 1 === views.length) await until(() => openCount > at, 'first events');
  }
  return { windows, stop: () => sockets.forEach((socket) => socket.terminate()) };
}

async function openSocket(url) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
  await once(socket, 'open');
  socket.send('{"type":"connection_init"}');
  await once(socket, 'message');
  return socket;
}
