import { READING_TABS, TABLES_TAB, WRITING_TABS } from './graphiql-tabs.js';

/**
 * Runs in the browser, and starts GraphiQL with tabs that suit the server's tables. It asks for those
 * as any client would, since the page itself is open to all and must not name them.
 */
export const OPENING_SCRIPT: string = `
async function openGraphiQL(root, options) {
  const { tables, canWrite } = await askServer().catch(() => undefined) ?? {};
  const names = tables?.map(({ name }) => name);
  const table = names?.find((name) => !['default', 'generated-demo', 'generated-companies'].includes(name))
    ?? names?.at(-1);
  const mayWrite = canWrite === true && !names.includes('default');
  const reading = table === undefined && mayWrite ? [] : ${JSON.stringify(READING_TABS)}
    .map((query) => query.replace('TABLE', () => JSON.stringify(table ?? 'default')));
  const queries = [...reading, ...(mayWrite ? ${JSON.stringify(WRITING_TABS)} : []), ${JSON.stringify(TABLES_TAB)}];
  try {
    if (table !== undefined) addToSavedTabs(table, reading);
  } catch {
    // The browser has no storage, or nothing usable in it.
  }
  YogaGraphiQL.renderYogaGraphiQL(root, { ...options, defaultTabs: queries.map((query) => ({ query })) });
}

async function askServer() {
  const response = await fetch(location.pathname, {
    method: 'POST',
    headers: { ...JSON.parse(localStorage.getItem('graphiql:headers') || '{}'), 'content-type': 'application/json' },
    body: JSON.stringify({ query: '{ tables { name } canWrite }' }),
    signal: AbortSignal.timeout(10000),
  });
  return (await response.json()).data;
}

// GraphiQL prefers the tabs of the last visit, which may have been to another table on the same port.
function addToSavedTabs(table, queries) {
  if (localStorage.getItem('rowcast:graphiql-table') === table) return;
  localStorage.setItem('rowcast:graphiql-table', table);
  const saved = JSON.parse(localStorage.getItem('graphiql:tabState'));
  if (!saved) return;
  const headers = localStorage.getItem('graphiql:headers');
  const added = queries.map((query, at) => {
    const title = /^(?:query|subscription) (\\w+)/m.exec(query)[1];
    return { id: Date.now() + '-' + at, title, operationName: title, query, headers, variables: null, response: null };
  });
  const kept = saved.tabs.filter(({ query }) => !queries.includes(query));
  localStorage.setItem('graphiql:tabState', JSON.stringify({ activeTabIndex: 0, tabs: [...added, ...kept] }));
  localStorage.setItem('graphiql:query', queries[0]);
  localStorage.removeItem('graphiql:variables');
}
`;
