import { dumpRoute, restoreRoute } from './dump.js';
import { exportRoute } from './export.js';
import { importRoute } from './import.js';
import { reportRoute } from './report.js';
import type { Route } from './route.js';

export const tableRoutes: readonly Route[] = [importRoute, exportRoute, reportRoute, dumpRoute, restoreRoute];
