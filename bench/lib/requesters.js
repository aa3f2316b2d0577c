// Bare clients that send one request at a time. Each resolves to `{ ask, close }`; `ask` takes JSON and gives the result.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';

export const requestOver = {
  HTTP(url) {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const options = { agent, method: 'POST', headers: { 'content-type': 'application/json' } };
    return {
      ask: async (body) => text((await once(request(url, options).end(body), 'response'))[0]),
      close: () => agent.destroy(),
    };
  },

  async WebSocket(url) {
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
    await once(socket, 'open');
    socket.send('{"type":"connection_init"}');
    await once(socket, 'message');
    let [lastId, result, onEnd] = [0, '', undefined];
    socket.on('message', (/** @type {Buffer} */ message) => {
      const head = message.toString('latin1', 0, 60);
      if (!head.includes('"complete"')) result = message.toString();
      if (!head.includes('"next"')) onEnd(result);
    });
    return {
      ask(payload) {
        socket.send(`{"id":"${++lastId}","type":"subscribe","payload":${payload}}`);
        return new Promise((resolve) => (onEnd = resolve));
      },
      close: () => socket.terminate(),
    };
  },
};
