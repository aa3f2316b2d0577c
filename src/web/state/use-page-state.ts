import { useEffect, useState } from 'preact/hooks';
import { type PageLink, type PageState, readPageState, writePageState } from './page-state.js';

/** With `replace`, the Back button skips the state that is left. */
export type Navigate = (state: PageState, how?: 'push' | 'replace') => void;

export function usePageState(): PageLink & { navigate: Navigate } {
  const [page, setPage] = useState(() => readPageState(location.search));
  const reread = (): void => setPage(readPageState(location.search));
  useEffect(() => {
    addEventListener('popstate', reread);
    return () => removeEventListener('popstate', reread);
  }, []);
  return {
    ...page,
    navigate(state, how = 'push') {
      history[how === 'push' ? 'pushState' : 'replaceState'](null, '', writePageState(state));
      // The page replaces its URL by itself on opening, which must not hide what was wrong with the link.
      setPage(({ problems }) => ({ ...readPageState(location.search), ...(how === 'replace' && { problems }) }));
    },
  };
}
