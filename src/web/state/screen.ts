import type { VNode } from 'preact';
import type { Filter, SortKeyInput } from '../../client/index.js';
import type { Table, TableDefinition, ViewQuery } from '../api/reads.js';
import type { Server } from '../api/server.js';
import type { TableColumn } from '../values/columns.js';
import type { History } from './history.js';
import type { PageState } from './page-state.js';
import type { Navigate } from './use-page-state.js';

export type RenderDialog = (props: { readonly screen: Screen; readonly onClose: () => void }) => VNode;

/** The view on screen, as the parts of the page share it. */
export interface Screen {
  readonly server: Server;
  readonly state: PageState;
  readonly query: ViewQuery;
  readonly tables: readonly Table[];
  readonly definition: TableDefinition;
  /** In the table's order. */
  readonly columns: readonly TableColumn[];
  /** In this page's order, without hidden ones. */
  readonly visibleColumns: readonly TableColumn[];
  /** The columns that the grid is grouped by. */
  readonly group: readonly string[];
  /** The names of the table's saved views. */
  readonly views: readonly string[];
  /** The named view's filters. */
  readonly sharedFilters: readonly Filter[];
  /** This page's own filters, without its search. */
  readonly privateFilters: readonly Filter[];
  /** The order in force: this page's own, or else the named view's. None while a search ranks the rows. */
  readonly order: readonly SortKeyInput[];
  readonly canWrite: boolean;
  /** Whether the user may also define and drop the table, and change its named views. */
  readonly canDefine: boolean;
  readonly history: History;
  readonly navigate: Navigate;
  /** Changes some of the state, and keeps the rest. */
  readonly update: Navigate;
  readonly addFilter: (filter: Filter) => void;
  readonly refreshCatalog: () => void;
  /** Shows a sentence for a few seconds. */
  readonly notify: (message: string) => void;
  /** Shows a dialog or a menu, in place of any other. */
  readonly open: (render: RenderDialog) => void;
}
