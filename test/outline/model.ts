// The rules of docs/reports.md in the plainest code, on top of the model of views.
import { Model, exactSum } from '../support/model.js';

const textOf = (part) => (part === null || typeof part === 'string' ? part : JSON.stringify(part));
const nameOf = (path) => JSON.stringify(path.map(textOf));

/** What `view.outline(by, options)` should give for the model's view. */
export function outlineOf(model, query, by, options: any = {}) {
  const { depth = by.length, toggled = [], totals = [], runningSums = [], across, acrossLimit = 100 } = options;
  const { offset = 0, limit = 100 } = options;
  const sortValues = new Map<string, any>(
    [...by, ...(across ?? [])].map((column) => [column, model.sortValue({ column })]),
  );
  const cellOf = (row, column) => (Object.hasOwn(row.columns, column) ? row.columns[column] : undefined);
  // Whether a column is numeric is the whole table's to say.
  const viewOf = (rows) => {
    const part = new Model();
    part.rows = new Map(rows.map((row) => [row.rowId, row.columns]));
    part.sortValue = ({ column }) => sortValues.get(column);
    return part.view();
  };
  const toggledNames = new Set(toggled.map(nameOf));
  const lines: any[] = [];
  const reportRows: any[] = [];

  const visit = (path, rows, isVisible) => {
    if (isVisible) lines.push({ path, rows, row: null, end: reportRows.length + rows.length });
    const showsBelow = isVisible && path.length < depth !== toggledNames.has(nameOf(path));
    if (path.length === by.length) {
      for (const row of rows) {
        reportRows.push(row);
        if (showsBelow) lines.push({ path, rows: [row], row, end: reportRows.length });
      }
      return;
    }
    const column = by[path.length];
    const members = new Map();
    for (const row of rows) {
      const part = sortValues.get(column)(cellOf(row, column));
      if (!members.has(part)) members.set(part, []);
      members.get(part).push(row);
    }
    for (const { key } of viewOf([...members.values()].map(([first]) => first)).groups([column]))
      visit([...path, key[0]], members.get(key[0]), showsBelow);
  };
  visit([], model.view(query).rows, true);

  const numbersIn = (rows, column) => rows.map((row) => cellOf(row, column)).filter((cell) => typeof cell === 'number');
  return {
    count: lines.length,
    lines: lines.slice(offset, offset + limit).map(({ path, rows, row, end }) => ({
      path,
      count: rows.length,
      row,
      totals: Object.fromEntries(totals.map((column) => [column, viewOf(rows).totals(column)])),
      runningSums: Object.fromEntries(
        runningSums.map((column) => [column, exactSum(numbersIn(reportRows.slice(0, end), column))]),
      ),
      across: across ? viewOf(rows).groups(across, { totals }).slice(0, acrossLimit) : [],
    })),
  };
}
