import { expect, test } from 'vitest';
import { serveCommand } from '../support/command.js';
import { addRows } from '../support/graphql-clients.js';
import { connectOperator, describeWithNats, startNats } from '../support/nats.js';
import { open, put, transact } from './support.js';

describeWithNats('while NATS does not answer', () => {
  test('no write waits for a turn of its own to be refused', async () => {
    const { servers, nodes } = await startNats();
    const { log } = await open({ nats: { servers } }, { stallMs: 500 });
    nodes[0].signal('SIGSTOP');
    const first = log.commit(put('a', {}, 'first')).catch((error) => error);
    await new Promise((resolve) => setTimeout(resolve, 100));
    let refused = 0;
    for (const table of 'abc') log.commit(put('a', {}, table)).catch(() => refused++);
    expect(await first).toMatchObject({ code: 'UNAVAILABLE', details: { outcomeUnknown: true } });
    await new Promise(setImmediate);
    expect(refused).toBe(3);
  });

  test('SIGTERM answers the writes under way before it cuts their connections', { timeout: 300_000 }, async () => {
    const { servers, nodes } = await startNats({ size: 3 });
    const { url, child, exited } = await serveCommand(['--nats', servers.join()]);
    await addRows(url, [], 'old');
    const { connection, streams } = await connectOperator(servers);
    const { leader } = (await streams.info('rowcast-default')).cluster!;
    await Promise.all(nodes.filter(({ name }) => name !== leader).map((node) => node.stop()));
    await expect
      .poll(() =>
        connection.flush().then(
          () => true,
          () => false,
        ),
      )
      .toBe(true);
    const sent = connection.subscribe('rowcast.default.log')[Symbol.asyncIterator]().next();
    await connection.flush();

    const answers = ['a', 'b', 'c', 'old'].map((table) => transact(url, [{ table, rowId: '1', columns: {} }]));
    await sent;
    await fetch(new URL('/healthz', url));
    child.kill('SIGTERM');
    for (const { errors } of await Promise.all(answers)) expect(errors[0].extensions.code).toBe('UNAVAILABLE');
    expect((await exited).code).toBe(0);
  });
});
