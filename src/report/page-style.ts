import { createHash } from 'node:crypto';

/** The names that a definition's `style` may give. Any other is no style. */
export const STYLE_NAMES: ReadonlySet<string> = new Set(['good', 'bad', 'warning', 'info', 'muted', 'bold']);

/** Deeper levels are indented like this one. */
export const DEEPEST_INDENT = 6;

const INDENTS = Array.from(
  { length: DEEPEST_INDENT },
  (_, at) => `.level-${at + 1} > :first-child { padding-left: ${0.6 + at}em; }`,
);

export const PAGE_STYLE: string = `
@page { margin: 16mm 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt system-ui, sans-serif; color: #5b6370; } }
@page wide { size: landscape; }
html { color: #1b1f27; background: #fff; font: 14px/1.4 system-ui, sans-serif; print-color-adjust: exact; }
body { max-width: 60rem; margin: 2.5rem auto; padding: 0 1.5rem; }
body.wide { page: wide; max-width: 100rem; }
@media print { html { font-size: 9pt; } body, body.wide { max-width: none; margin: 0; padding: 0; } }
h1 { margin: 0 0 0.5rem; font-size: 1.8rem; overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1rem; margin: 0 0 1.4rem; }
dt { grid-column: 1; color: #5b6370; }
dd { grid-column: 2; margin: 0; overflow-wrap: anywhere; }
table { width: 100%; border-spacing: 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.6em; text-align: left; vertical-align: baseline; white-space: pre-wrap; }
td { border-bottom: 1px solid #e6e8ec; }
.long { overflow-wrap: anywhere; }
thead th { border-bottom: 2px solid #1b1f27; background: #fff; vertical-align: bottom; }
@media screen { thead { position: sticky; top: 0; } }
tr { break-inside: avoid; }
.number { text-align: right; }
td.number { white-space: nowrap; }
small { color: #5b6370; font-size: inherit; font-weight: 400; }
.heading { break-after: avoid; }
.heading th { padding-top: 0.6em; }
.heading.level-1 th { padding-top: 0.35em; padding-bottom: 0.35em; background: #eceff4; font-size: 1.08em; }
.total { break-before: avoid; font-weight: 600; }
.total > * { border-top: 1px solid #9aa1ad; border-bottom: 0; padding-bottom: 0.6em; font-weight: inherit; }
.total.level-1 > * { border-top-color: #1b1f27; padding-bottom: 1.1em; }
.total.level-0 > * { border-top: 2px solid #1b1f27; border-bottom: 3px double #1b1f27; padding-block: 0.4em; font-weight: 700; }
.summary th { border-bottom: 1px solid #e6e8ec; font-weight: 400; }
@media print {
  .crowded table { table-layout: fixed; font-size: 6.5pt; }
  .crowded table :is(th, td) { padding-inline: 0.25em; overflow-wrap: anywhere; white-space: pre-wrap; }
}
${INDENTS.join('\n')}
.good { color: #0b7345; background: #e6f6ee; }
.bad { color: #bb2530; background: #fdecee; }
.warning { color: #7d5200; background: #fff4d9; }
.info { color: #2440b8; background: #e9edfd; }
.muted { color: #6b7280; }
.bold { font-weight: 700; }
`;

export const STYLE_HASH: string = `'sha256-${createHash('sha256').update(PAGE_STYLE).digest('base64')}'`;

/** The page may use its own style sheet, and nothing else. It says so itself too, since it may be saved and opened later. */
export const PAGE_POLICY: string = `default-src 'none'; style-src ${STYLE_HASH}; base-uri 'none'; form-action 'none'`;
