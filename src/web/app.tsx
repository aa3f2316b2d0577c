import type { VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { Icon } from './parts/icon.js';
import { Message } from './parts/message.js';
import { Select, byName } from './parts/select.js';
import { TokenForm } from './parts/token-form.js';
import { TopBar } from './parts/top-bar.js';
import { firstTable, isGenerated, openingState } from './state/opening.js';
import { useCatalog } from './state/use-catalog.js';
import { usePageState } from './state/use-page-state.js';
import { type Session, useServer } from './state/use-server.js';
import { Workspace } from './workspace.js';

export function App(): VNode {
  const session = useServer();
  if (session.status !== 'locked') return <Dashboard key={session.server} session={session} />;
  return (
    <>
      <TopBar session={session} />
      <main>
        <TokenForm session={session} />
      </main>
    </>
  );
}

function Dashboard({ session }: { readonly session: Session }): VNode {
  const { server, status } = session;
  const { state, problems, filterProblem, navigate } = usePageState();
  const { table: name = 'default', view = 'default' } = state;
  const { catalog, error, refresh } = useCatalog(server, name, status === 'live');
  const table = catalog?.tables.find((candidate) => candidate.name === name);

  const isUnnamed = state.table === undefined && filterProblem === undefined;
  const opening = isUnnamed && catalog ? firstTable(catalog.tables) : undefined;
  useLayoutEffect(() => {
    if (opening) navigate({ ...openingState(opening), ...state }, 'replace');
  }, [opening]);
  useEffect(() => {
    document.title = `${name} · Rowcast`;
  }, [name]);

  function openTable(picked: string): void {
    const found = catalog?.tables.find((candidate) => candidate.name === picked);
    navigate(found ? openingState(found) : { table: picked });
  }

  const banners = [
    ...(status === 'reconnecting' ? ['The connection is lost, and these rows may be out of date. Reconnecting…'] : []),
    ...(status === 'live' && error !== undefined ? [error] : []),
    ...problems,
  ];
  return (
    <>
      <TopBar session={session}>
        {catalog && (
          <>
            <Select
              label="Table"
              value={name}
              choices={byName(catalog.canDefine ? withDefault(catalog.tables) : catalog.tables)}
              onChange={openTable}
            />
            <Select
              label="View"
              value={view}
              choices={byName(withDefault(table?.views ?? []))}
              onChange={(picked) =>
                navigate({ ...state, view: picked, where: undefined, search: undefined, orderBy: undefined })
              }
            />
            {table && isGenerated(table) && <span class="badge">Generated data</span>}
            {catalog.canWrite === false && <span class="badge">Read-only</span>}
          </>
        )}
      </TopBar>
      {catalog &&
        banners.map((text) => (
          <p class="banner" role="alert">
            <Icon name="warning" /> {text}
          </p>
        ))}
      {filterProblem !== undefined ? (
        <main>
          <Message icon="warning" title="This link's filter cannot be read" text={filterProblem} isError>
            <button onClick={() => navigate(state)}>Show the rows without it</button>
          </Message>
        </main>
      ) : catalog ? (
        <Workspace
          server={server}
          state={state}
          tables={catalog.tables}
          canWrite={catalog.canWrite === true}
          canDefine={catalog.canDefine === true}
          navigate={navigate}
          refreshCatalog={refresh}
        />
      ) : (
        <main>
          {error !== undefined && <Message icon="warning" title="Waiting for the server" text={error} isError />}
        </main>
      )}
    </>
  );
}

/** The default table and view can be read before they are written. */
function withDefault(items: readonly { readonly name: string }[]): { readonly name: string }[] {
  return [{ name: 'default' }, ...items.filter(({ name }) => name !== 'default')];
}
