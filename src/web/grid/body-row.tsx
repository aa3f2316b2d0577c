import type { VNode } from 'preact';
import type { Group, Line } from '../api/lines.js';
import { Icon } from '../parts/icon.js';
import type { Screen } from '../state/screen.js';
import { cellOf, keyText } from '../values/cell-text.js';
import { displayOf, styleOf } from '../values/display.js';
import { formatCount } from '../values/format.js';
import { Cell, type CellAttributes, Cells, placeIn } from './cell.js';
import type { Cursor } from './cursor.js';
import type { LoadedLines } from './loaded-lines.js';
import { INDENT_PX, type PlacedColumn } from './use-column-layout.js';
import type { ColumnScroll } from './use-column-scroll.js';
import type { LineSource } from './use-lines.js';
import type { Selection } from './use-selection.js';

interface Props {
  readonly screen: Screen;
  readonly source: LineSource;
  readonly loaded: LoadedLines;
  readonly selection: Selection;
  readonly columns: ColumnScroll;
  readonly index: number;
  readonly y: number;
  readonly pointerAt: (cell: Cursor) => CellAttributes;
}

export function BodyRow({ screen, source, loaded, selection, columns, index, y, pointerAt }: Props): VNode {
  const line: Line | undefined = loaded.at(index);
  const { row, group } = line ?? {};
  const [isSelected, hasCursor] = [selection.has(index), selection.isCursorAt(index)];
  const { first, last } = selection.columns;
  const isRange = selection.size !== 1 || last > first;
  const isOpen = group && source.isOpen(group.path);

  function renderCell(column: PlacedColumn): VNode {
    const { name, index: at } = column;
    const attributes: CellAttributes = {
      ...placeIn(column, hasCursor && at === selection.cursor?.column),
      ...pointerAt({ row: index, column: at }),
      'aria-selected': (isSelected && isRange && at >= first && at <= last) || undefined,
    };
    if (at === 0 && line) {
      return (
        <div {...attributes} key={name} role="rowheader" aria-label={row?.rowId} title={row?.rowId}>
          <span style={{ width: `${(group ? group.path.length - 1 : screen.group.length) * INDENT_PX}px` }} />
          {line.group ? renderGroupName(line.group) : renderId(line.row.rowId)}
        </div>
      );
    }
    if (group?.figures.has(name)) {
      const figure = group.figures.get(name);
      // It does not flash, since a busy table changes every subtotal all the time.
      return (
        <div {...attributes} key={name} role="gridcell" title={figure?.toString()}>
          {column.displayFigure(figure)}
        </div>
      );
    }
    if (row && loaded.has(name)) {
      const value = cellOf(row, name);
      const styleName = styleOf(row.styles?.[name]);
      return (
        <Cell key={name} attributes={attributes} value={value} text={column.display(value)} styleName={styleName} />
      );
    }
    return <div {...attributes} key={name} role="gridcell" aria-busy={group ? undefined : true} />;
  }

  function renderId(rowId: string): VNode {
    return (
      <>
        <span class="name">{rowId}</span>
        <button
          class="plain"
          tabIndex={-1}
          aria-label="Show details"
          title="Show details (Space)"
          onClick={() => screen.update({ row: rowId })}
        >
          <Icon name="expand" />
        </button>
      </>
    );
  }

  function renderGroupName({ path, count }: Group): VNode {
    const key = path.at(-1) ?? null;
    const column = screen.columns.find(({ name }) => name === screen.group[path.length - 1]);
    return (
      <>
        {isOpen !== undefined && <Icon name={isOpen ? 'open' : 'closed'} />}
        <span class="name" data-null={key === null || undefined}>
          {(column && displayOf(column)(key)) || keyText(key)}
        </span>
        <small>{formatCount(count)}</small>
      </>
    );
  }

  return (
    <div
      class={`row${isOpen ? ' group' : ''}${hasCursor ? ' current' : ''}`}
      role="row"
      aria-rowindex={index + 2}
      aria-expanded={isOpen}
      aria-level={screen.group.length > 0 ? (group?.path.length ?? screen.group.length + 1) : undefined}
      data-style={styleOf(row?.style)}
      style={{ top: `${y}px` }}
    >
      <Cells columns={columns} render={renderCell} />
    </div>
  );
}
