import { onTestFinished } from 'vitest';
import { assemble } from '../../src/server/assemble.js';
import { serverOf } from '../../src/server/create-server.js';

/** A server in this process, on a free loopback port. It is closed when the test ends. */
export async function startServer(options: any = {}, listenOptions = {}) {
  const logs: any[] = [];
  const logAt = (level) => (facts, message) => logs.push({ level, message, ...facts });
  const logger = { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') };
  const parts = await assemble({ logger, ...options });
  const server = serverOf(parts, options);
  onTestFinished(() => server.close());
  const url = await server.listen({ port: 0, ...listenOptions });
  await parts.service.log.loaded;
  return { url, origin: new URL(url).origin, server, parts, engine: parts.service.engine, logs };
}
