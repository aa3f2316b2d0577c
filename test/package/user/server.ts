// A user's program. The package check compiles it against the installed package, and runs it.
import { Database, type Filter, type Row } from 'rowcast';
import { applyChange } from 'rowcast/client';
import 'rowcast/react';
import { type RowcastServer, createServer } from 'rowcast/server';

const database = new Database();
database.addRow('1', { name: 'Ada' });
const where: Filter = { column: 'name', eq: 'Ada' };
const server: RowcastServer = await createServer({ database });
const answer = await fetch(await server.listen({ port: 0 }), {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({
    query: 'query ($where: Filter) { view(where: $where) { rows { rowId columns } } }',
    variables: { where },
  }),
});
const { data } = (await answer.json()) as { data: { view: { rows: Row[] } } };
await server.close();

const inserted = data.view.rows.map((row, index) => ({ index, row }));
const rows: Row[] = applyChange([], { reset: true, removed: [], inserted, updated: [] });
console.log(JSON.stringify(rows));

export function misuse(): void {
  // @ts-expect-error: a row needs columns.
  database.addRow('2');
  // @ts-expect-error: a port is a number.
  void server.listen({ port: '80' });
}
