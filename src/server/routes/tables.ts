import type { Route } from './route.js';

export const tableRoutes: readonly Route[] = [];
