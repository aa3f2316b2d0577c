import { run } from './graphql-clients.js';
import { ADMIN, DEFINE, PROTECTED, TRANSACT } from './signed-tokens.js';
import { startServer } from './start-server.js';

const OWN = "owner = claim('sub')";
export const MEMBER_RULE = { role: 'member', read: OWN, write: OWN, hide: ['flag'] };

/** A server whose default table holds a note of Ann's and one of Bo's. */
export async function startNotes(options: any = PROTECTED, listenOptions = {}) {
  const server = await startServer(options, listenOptions);
  const setRules = (...access) => run(server.url, DEFINE, { tables: [{ table: 'default', access }] }, ADMIN);
  const write = (...writes) => run(server.url, TRANSACT, { writes }, ADMIN);
  const columns = [{ name: 'owner', default: "claim('sub')" }];
  await run(server.url, DEFINE, { tables: [{ table: 'default', columns, access: [MEMBER_RULE] }] }, ADMIN);
  await write(
    { rowId: 'a', columns: { owner: 'ann', text: 'tea', flag: 1 } },
    { rowId: 'b', columns: { owner: 'bo', text: 'jam', flag: 2 } },
  );
  return { ...server, setRules, write };
}
