'use client';

export { useLiveQuery } from './use-live-query.js';
export { useLiveWindow } from './use-live-window.js';

export type { LiveQueryResult } from './use-live-query.js';
export type { LiveWindowResult } from './use-live-window.js';
