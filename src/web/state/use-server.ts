import { useEffect, useMemo, useState } from 'preact/hooks';
import { Server, type Status } from '../api/server.js';

export interface Session {
  readonly server: Server;
  readonly status: Status;
  readonly hasToken: boolean;
  readonly setToken: (token: string | undefined) => void;
}

/** Servers under different base paths share one origin's storage. */
const TOKEN_KEY = `rowcast-token ${location.pathname}`;

/** The token lasts as long as the tab, and never enters the URL. */
export function useServer(): Session {
  // In an object, so that giving the same token again still makes a new attempt.
  const [login, setLogin] = useState(() => ({
    token: withStorage((storage) => storage.getItem(TOKEN_KEY)) ?? undefined,
  }));
  const [status, setStatus] = useState<Status>('connecting');
  const server = useMemo(
    () => new Server(login.token, (next) => setStatus((present) => (present === 'locked' ? present : next))),
    [login],
  );
  useEffect(() => () => server.close(), [server]);
  return {
    server,
    status,
    hasToken: login.token !== undefined,
    setToken(token) {
      withStorage((storage) =>
        token === undefined ? storage.removeItem(TOKEN_KEY) : storage.setItem(TOKEN_KEY, token),
      );
      server.close();
      setStatus('connecting');
      setLogin({ token });
    },
  };
}

/** A browser that blocks storage throws. The token then lasts until a reload. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
