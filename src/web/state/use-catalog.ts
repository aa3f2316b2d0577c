import { useEffect, useState } from 'preact/hooks';
import { type Catalog, readCatalog } from '../api/reads.js';
import { messageOf } from '../api/request-error.js';
import type { Server } from '../api/server.js';

const POLL_MS = 2000;
/** A catalog of very many columns is asked for less often, so that it takes little of the server's time. */
const IDLE_PER_BUSY = 20;
const LONGEST_POLL_MS = 15_000;

export interface CatalogState {
  /** The rights are undefined until they are known for the table asked about. */
  readonly catalog: (Pick<Catalog, 'tables'> & Partial<Catalog>) | undefined;
  readonly error: string | undefined;
  readonly refresh: () => void;
}

/** The tables with their columns and views. They have no subscription, so they are polled while the tab is seen. */
export function useCatalog(server: Server, table: string, isLive: boolean): CatalogState {
  const [answer, setAnswer] = useState<{ table: string; catalog: Catalog }>();
  const [error, setError] = useState<string>();
  const [round, setRound] = useState(0);
  const refresh = (): void => setRound((count) => count + 1);

  useEffect(() => {
    let isWanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    async function poll(): Promise<void> {
      const startedAt = performance.now();
      try {
        const fresh = { table, catalog: await readCatalog(server, table) };
        if (!isWanted) return;
        setAnswer((present) => (JSON.stringify(present) === JSON.stringify(fresh) ? present : fresh));
        setError(undefined);
      } catch (failure) {
        if (!isWanted) return;
        setError(messageOf(failure));
      }
      const pause = Math.min(Math.max(POLL_MS, (performance.now() - startedAt) * IDLE_PER_BUSY), LONGEST_POLL_MS);
      timer = setTimeout(() => document.hidden || refresh(), pause);
    }
    void poll();
    document.addEventListener('visibilitychange', refresh);
    return () => {
      isWanted = false;
      clearTimeout(timer);
      document.removeEventListener('visibilitychange', refresh);
    };
  }, [server, table, isLive, round]);

  return {
    catalog: answer && (answer.table === table ? answer.catalog : { tables: answer.catalog.tables }),
    error,
    refresh,
  };
}
