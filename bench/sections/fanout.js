import { deepStrictEqual } from 'node:assert';
import { printTable } from '../lib/report.js';
import { CHANGE_FIELDS, subscribeOver, until } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const SUBSCRIBERS = 2000;
const [WARM_UP_COMMITS, COMMITS] = [10, 50];
const payload = { query: `subscription { viewChanged { ${CHANGE_FIELDS} } }` };

/** Each commit waits until every client has the last one, so that no server merges any. */
function measure(kind, transport) {
  return withWorker('server', async (call) => {
    const url = await call('start', kind, 100_000);
    let [received, lastEvent] = [0, ''];
    const stops = [];
    while (stops.length < SUBSCRIBERS) {
      for (let at = 0; at < 100; at++)
        stops.push(subscribeOver[transport](url, payload, (event) => (received++, (lastEvent = event))));
      await until(() => received === stops.length, 'first events');
    }
    const commit = async (count) => {
      for (let at = 0; at < count; at++) {
        received = 0;
        await call('changeTenOfTheFirstRows');
        await until(() => received === SUBSCRIBERS, 'events');
      }
      return (await call('usage')).cpuMs;
    };
    const before = await commit(WARM_UP_COMMITS);
    const microseconds = (((await commit(COMMITS)) - before) * 1000) / (COMMITS * SUBSCRIBERS);
    for (const stop of stops) stop();
    return { microseconds, lastEvent: JSON.parse(lastEvent) };
  });
}

const rows = [];
for (const transport of Object.keys(subscribeOver)) {
  const [rowcast, baseline] = [await measure('rowcast', transport), await measure('baseline', transport)];
  deepStrictEqual(rowcast.lastEvent, baseline.lastEvent);
  rows.push([transport, rowcast.microseconds, baseline.microseconds, rowcast.microseconds / baseline.microseconds]);
}
printTable(['Server CPU per event, µs', 'Rowcast', 'Stock Yoga', 'Ratio'], rows);
