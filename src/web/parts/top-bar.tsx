import type { ComponentChildren, VNode } from 'preact';
import type { Status } from '../api/server.js';
import type { Session } from '../state/use-server.js';

const STATUS_TEXT: Record<Status, string> = {
  connecting: 'Connecting',
  live: 'Live',
  reconnecting: 'Reconnecting',
  locked: 'Locked',
};

export function TopBar({ session, children }: { readonly session: Session; children?: ComponentChildren }): VNode {
  const { status, hasToken, setToken } = session;
  return (
    <header class="top-bar">
      <h1>
        <img src="assets/icon.svg" alt="" />
        Rowcast
      </h1>
      <nav aria-label="Tables and views">{children}</nav>
      <span class={`connection ${status}`} role="status" aria-label="Connection">
        {STATUS_TEXT[status]}
      </span>
      <a href="graphql" target="_blank">
        GraphiQL
      </a>
      {hasToken && status !== 'locked' && (
        <button class="plain" onClick={() => setToken(undefined)}>
          Forget token
        </button>
      )}
    </header>
  );
}
