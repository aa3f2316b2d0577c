import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Filter } from '../../client/index.js';
import { extentQuery } from '../api/live-queries.js';
import type { Screen } from '../state/screen.js';
import { useLive } from '../state/use-live.js';
import { readNumber, textOf } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';
import { displayOf } from '../values/display.js';
import { joinFilters } from '../values/filters.js';
import { isRangeOn } from '../values/header-filters.js';
import { addDays, isTimeText } from '../values/times.js';

/** From and to, both included: numbers, or days in a column of times. */
export function RangeFilter({ screen, column }: { readonly screen: Screen; readonly column: TableColumn }): VNode {
  const { server, query, privateFilters } = screen;
  const { name } = column;
  const isNumber = column.type === 'NUMBER';
  const own = privateFilters.find((filter) => isRangeOn(name, filter));
  const others = privateFilters.filter((filter) => filter !== own);
  const [from, setFrom] = useState(isNumber ? textOf(own?.gte) : addDays(own?.gte, 0));
  const [to, setTo] = useState(isNumber ? textOf(own?.lte) : addDays(own?.lt, -1));
  const [problem, setProblem] = useState<string>();
  const extent = useLive(
    server,
    isNumber ? extentQuery({ ...query, where: joinFilters(others) }, name) : undefined,
  ).result;

  function apply(): void {
    const isWrong = [from, to].some(
      (text) => text !== '' && !(isNumber ? readNumber(text) !== undefined : isTimeText(text)),
    );
    setProblem(isWrong ? `Type a ${isNumber ? 'number' : 'date'}, or leave the field empty.` : undefined);
    if (isWrong) return;
    // A time on the last day comes after that day's date.
    const range: Filter = isNumber
      ? { column: name, gte: readNumber(from), lte: readNumber(to) }
      : { column: name, gte: from || undefined, lt: addDays(to, 1) || undefined };
    screen.update({ where: joinFilters(from === '' && to === '' ? others : [...others, range]) });
  }

  const field = (label: string, value: string, set: (text: string) => void, bound: number | undefined): VNode => (
    <label>
      <small>{label}</small>
      <input
        {...(isNumber ? { type: 'text' } : { type: 'date' })}
        placeholder={displayOf(column)(bound)}
        value={value}
        onInput={({ currentTarget }) => set(currentTarget.value)}
      />
    </label>
  );
  return (
    <form
      class="range"
      onSubmit={(event) => {
        event.preventDefault();
        apply();
      }}
    >
      {field('From', from, setFrom, extent?.min)}
      {field('To', to, setTo, extent?.max)}
      <button>Apply</button>
      {problem !== undefined && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}
