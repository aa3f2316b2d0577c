import type { Cell } from '../../values/cell.js';
import { type Builder, type FunctionDefinition, ofOne } from '../evaluator.js';
import { isInCalendar } from '../time/calendar.js';
import { readTime } from '../time/read-time.js';
import { type Unit, unitNamed } from '../time/units.js';

export const TIME_FUNCTIONS: Record<string, FunctionDefinition> = {
  date_trunc: ofUnit('date_trunc', truncate),
  date_part: ofUnit('date_part', (unit, time) => unit.part(time)),
  epoch_ms: ofOne('epoch_ms(time)', readTime),
};

function ofUnit(name: string, apply: (unit: Unit, time: number) => Cell): FunctionDefinition {
  const build: Builder = ([unitName, subject], [constantName = null]) => {
    const constantUnit = unitNamed(constantName);
    return (slot) => {
      const unit = constantUnit ?? unitNamed(unitName!(slot));
      const time = readTime(subject!(slot));
      return unit === undefined || time === null ? null : apply(unit, time);
    };
  };
  return { usage: `${name}('unit', time)`, fewest: 2, most: 2, build };
}

function truncate(unit: Unit, time: number): Cell {
  const start = unit.start(time);
  return isInCalendar(start) ? unit.write(start) : null;
}
