import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

/** Starts a request with any headers, even those that fetch forbids. The answer's body is left unread. */
export async function openRequest(url, { body, ...options }: any = {}) {
  const sent = request(url, { agent: false, method: body === undefined ? 'GET' : 'POST', ...options });
  onTestFinished(() => void sent.destroy());
  sent.on('error', () => {}).end(body);
  const [response] = await once(sent, 'response');
  return response.on('error', () => {});
}

export async function send(url, options?) {
  const response = await openRequest(url, options);
  const body = await text(response);
  return { status: response.statusCode, headers: response.headers, body, code: /"code":"(\w+)"/.exec(body)?.[1] };
}

export function graphqlRequest(query, headers = {}) {
  return { body: JSON.stringify({ query }), headers: { 'content-type': 'application/json', ...headers } };
}

/** Speaks graphql-ws by hand. `outcome` is "ack", an HTTP status, or the close code and reason. */
export function openSocket(url, { connectionParams, ...options }: any = {}) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws', options);
  onTestFinished(() => socket.terminate());
  const messages: any[] = [];
  const sendMessage = (message) => socket.send(JSON.stringify(message));
  socket.on('error', () => {});
  socket.on('open', () => sendMessage({ type: 'connection_init', payload: connectionParams }));
  socket.on('message', (message: Buffer) => messages.push(JSON.parse(message.toString())));
  const closed = new Promise((resolve) =>
    socket.on('close', (code, reason) => resolve(`${code} ${reason.toString()}`)),
  );
  const outcome = new Promise((resolve) => {
    socket.on('unexpected-response', (_request, response) => resolve(response.statusCode));
    socket.on('message', () => resolve('ack'));
    void closed.then(resolve);
  });
  return { socket, messages, sendMessage, outcome, closed };
}
