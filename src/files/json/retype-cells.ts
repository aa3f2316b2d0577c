import type { Steps } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import { textOf } from '../../engine/values/text.js';
import { Pace } from '../pace.js';
import type { ParsedRows, ReadJob } from '../read-job.js';
import { chooseConverters } from '../types/choose-converters.js';
import { ColumnSurvey } from '../types/column-survey.js';

/** JSON says what each value is, so only the columns whose type the user gave are changed. */
export function* retypeCells({ rows, lines }: ParsedRows, job: ReadJob): Steps {
  const { types, otherType } = job.options;
  if (types.size === 0 && !otherType) return;
  function* eachCell(visit: (row: Columns, name: string, text: string, line: number) => void): Steps {
    const pace = new Pace();
    for (const [at, row] of rows.entries()) {
      const cells = Object.entries(row);
      for (const [name, value] of cells) {
        const type = types.get(name) ?? otherType;
        const isSettled = value === null || type === (typeof value === 'string' ? 'text' : typeof value);
        if (type && !isSettled) visit(row, name, textOf(value), lines[at]!);
      }
      if (pace.isDue(cells.length + 1)) yield;
    }
  }

  const surveys = new Map<string, ColumnSurvey>();
  yield* eachCell((_row, name, text, line) => {
    if (!surveys.has(name)) surveys.set(name, new ColumnSurvey(job.charge));
    surveys.get(name)!.add(text, line);
  });
  const converters = yield* chooseConverters(surveys, undefined, job);
  yield* eachCell((row, name, text, line) => {
    const value = converters.get(name)!(text, line);
    if (value === undefined) delete row[name];
    else row[name] = value;
  });
}
