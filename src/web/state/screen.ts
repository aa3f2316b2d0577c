import type { Filter, SortKeyInput } from '../../client/index.js';
import type { Column, Table, ViewQuery } from '../api/reads.js';
import type { Server } from '../api/server.js';
import type { PageState } from './page-state.js';
import type { Navigate } from './use-page-state.js';

/** The view on screen, as the parts of the page share it. */
export interface Screen {
  readonly server: Server;
  readonly state: PageState;
  readonly query: ViewQuery;
  readonly tables: readonly Table[];
  readonly columns: readonly Column[];
  /** The names of the table's saved views. */
  readonly views: readonly string[];
  /** The named view's filters. */
  readonly sharedFilters: readonly Filter[];
  /** This page's own filters, without its search. */
  readonly privateFilters: readonly Filter[];
  /** The order in force: this page's own, or else the named view's. */
  readonly order: readonly SortKeyInput[];
  readonly canWrite: boolean;
  readonly navigate: Navigate;
  /** Changes some of the state, and keeps the rest. */
  readonly update: Navigate;
  readonly addFilter: (filter: Filter) => void;
  readonly refreshCatalog: () => void;
  /** Shows a sentence for a few seconds. */
  readonly notify: (message: string) => void;
}
