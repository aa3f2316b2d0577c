import type { Columns } from '../../client/index.js';

const money = (currency: string): Columns => ({ style: 'currency', currency });

/** The formats that the page offers. A definition may hold any other. */
export const FORMATS: readonly (readonly [name: string, format: Columns])[] = [
  ['1,235', { maximumFractionDigits: 0 }],
  ['1,234.50', { minimumFractionDigits: 2, maximumFractionDigits: 2 }],
  ['1234.5', { useGrouping: false, maximumFractionDigits: 20 }],
  ['1.2K', { notation: 'compact' }],
  ['12.3%', { style: 'percent', minimumFractionDigits: 1, maximumFractionDigits: 1 }],
  ['$1,234.50', money('USD')],
  ['€1,234.50', money('EUR')],
  ['£1,234.50', money('GBP')],
  ['Jan 31, 2001', { dateStyle: 'medium' }],
  ['Jan 31, 2001, 2:05 PM', { dateStyle: 'medium', timeStyle: 'short' }],
];
