import type { Steps } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';
import { Pace } from '../pace.js';
import { type ParsedRows, type ReadJob, lineOfRow } from '../read-job.js';
import { chooseConversions } from '../types/choose-conversions.js';
import { ColumnSurvey } from '../types/column-survey.js';

/** In a format that says what each value is, only the types and the nulls that the user gave change it. */
export function* retypeCells(parsed: ParsedRows, job: ReadJob): Steps {
  const { types, otherType, nulls } = job.options;
  if (types.size === 0 && !otherType && nulls.size === 0) return;
  function* eachCell(visit: (row: Columns, name: string, text: string, line: number) => void): Steps {
    const pace = new Pace();
    for (const [at, row] of parsed.rows.entries()) {
      const cells = Object.entries(row);
      for (const [name, value] of cells) {
        const type = types.get(name) ?? otherType;
        const isSettled = value === null || type === (typeof value === 'string' ? 'text' : typeof value);
        if (nulls.size > 0 && typeof value !== 'object' && nulls.has(String(value).trim())) row[name] = null;
        else if (type && !isSettled) visit(row, name, textOf(value), lineOfRow(parsed, at));
      }
      if (pace.isDue(cells.length + 1)) yield;
    }
  }

  const surveys = new Map<string, ColumnSurvey>();
  yield* eachCell((_row, name, text, line) => {
    if (!surveys.has(name)) surveys.set(name, new ColumnSurvey(job));
    surveys.get(name)!.add(text, line);
  });
  const conversions = yield* chooseConversions(surveys, {}, job);
  yield* eachCell((row, name, text, line) => {
    const value = conversions.get(name)!.convert(text, line);
    if (value === undefined) delete row[name];
    else row[name] = value;
  });
}
