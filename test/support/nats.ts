import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { describe, onTestFinished } from 'vitest';
import { HOW_TO_GET_NATS, NATS_SERVER, startNatsCluster } from '../../bench/logs/nats-cluster.js';

export { freePort } from '../../bench/logs/nats-cluster.js';

const isSkipped = !NATS_SERVER && !process.env.CI;
if (isSkipped) process.stderr.write(`The tests that need NATS are skipped. ${HOW_TO_GET_NATS}\n`);

/** With CI set, these tests fail instead of skipping when there is no nats-server. */
export const describeWithNats = describe.skipIf(isSkipped);

/** Real NATS servers on loopback, which are killed when the test ends. */
export async function startNats(options?) {
  if (!NATS_SERVER) throw new Error(HOW_TO_GET_NATS);
  const cluster = await startNatsCluster(options);
  onTestFinished(cluster.stop);
  return cluster;
}

/** A client of the test's own, to look at the streams or meddle with them. */
export async function connectOperator(servers, options = {}) {
  const connection = await connect({ servers, maxReconnectAttempts: -1, reconnectTimeWait: 100, ...options });
  onTestFinished(() => connection.close());
  const manager = await jetstreamManager(connection, { checkAPI: false });
  return { connection, manager, streams: manager.streams, client: manager.jetstream() };
}

/** A configuration in which every client is in one account, which may store this much. */
export function accountWith(maxFile) {
  return `accounts { A { jetstream { max_file: ${maxFile} }, users: [{ user: a, password: p }] } }, no_auth_user: a`;
}
