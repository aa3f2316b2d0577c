// How long the largest requests that the default limits admit hold up other clients.
import { timeMs } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { requestOver } from '../lib/requesters.js';
import { longestStallMs } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const ADD_ROWS = 'mutation ($rows: [RowInput!]!) { addRows(table: "new", rows: $rows) { version } }';

const REQUESTS = {
  'transact, 200,000 writes': () => ({
    query: 'mutation ($writes: [Write!]!) { transact(writes: $writes) { version } }',
    variables: { writes: times(200_000, (at) => ({ rowId: `${at}`, set: { delay: at } })) },
  }),
  'addRows, 1,600,000 rows': () => ({
    query: ADD_ROWS,
    variables: { rows: times(1_600_000, (at) => ({ rowId: `${at}`, columns: { v: 1 } })) },
  }),
  'addRows, refused at the last of 500,000 rows': () => ({
    query: ADD_ROWS,
    variables: { rows: [...times(500_000, (at) => ({ rowId: `${at}`, columns: { v: 1 } })), {}] },
  }),
  'addRows, 40,000 rows in the document': () => ({
    query: `mutation { addRows(table: "new", rows: [${times(40_000, (at) => `{rowId: ${at} columns: {v: 1}}`).join(' ')}]) { version } }`,
  }),
  'A filter with 200,000 items': () => ({
    query: 'query ($where: Filter) { view(where: $where) { count } }',
    variables: { where: { column: 'id', in: times(200_000, Number) } },
  }),
};

const lines = Object.keys(REQUESTS).map((title) => [title]);
for (const transport of Object.keys(requestOver)) {
  await withWorker('server', async (call) => {
    const url = await call('start', 'rowcast', 200_000);
    for (const [at, [title, make]] of Object.entries(REQUESTS).entries()) {
      const { ask, close } = await requestOver[transport](url);
      const body = JSON.stringify(make());
      let answer;
      await longestStallMs(url);
      const ms = await timeMs(async () => (answer = await ask(body)));
      if (answer.includes('"data":{') === title.includes('refused'))
        throw new Error(`${title}: ${answer.slice(0, 300)}`);
      lines[at].push(ms, await longestStallMs(url));
      close();
    }
  });
}
printTable(['200,000 rows, ms', 'HTTP', 'Longest stall', 'WebSocket', 'Longest stall'], lines);
