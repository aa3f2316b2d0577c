// Bare clients of the two transports. They leave the machine's cores to the server.
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';

export const CHANGE_FIELDS =
  'version reset count removed inserted { index row { rowId columns } } updated { index row { rowId columns } }';

/** Each calls `onEvent` with the text of every event, and returns the function that disconnects. */
export const subscribeOver = {
  WebSocket(url, payload, onEvent) {
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
    socket.on('open', () => socket.send('{"type":"connection_init"}'));
    socket.once('message', () => {
      socket.on('message', (/** @type {Buffer} */ message) => onEvent(message.toString()));
      socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload }));
    });
    return () => socket.terminate();
  },

  SSE(url, payload, onEvent) {
    const headers = { 'content-type': 'application/json', accept: 'text/event-stream' };
    const sent = request(url, { method: 'POST', headers, agent: false }, (response) => {
      let rest = '';
      response.setEncoding('utf8').on('error', () => {});
      response.on('data', (chunk) => {
        const blocks = (rest + chunk).split('\n\n');
        rest = blocks.pop();
        for (const block of blocks) if (block.startsWith('event: next')) onEvent(block.slice(block.indexOf('{')));
      });
    });
    sent.end(JSON.stringify(payload));
    return () => sent.destroy();
  },
};

export async function until(isDone, what) {
  for (const deadline = performance.now() + 120_000; !isDone(); await sleep(2)) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

export async function graphql(url, query, variables) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data;
}

/** The longest stall of the server's event loop since the last call. */
export async function longestStallMs(url) {
  await sleep(50);
  const text = await (await fetch(new URL('metrics', url))).text();
  await sleep(50);
  return Number(/^rowcast_event_loop_delay_max_seconds (.+)$/m.exec(text)[1]) * 1000;
}
