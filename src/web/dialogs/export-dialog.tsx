import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { exportView } from '../api/files.js';
import { Select } from '../parts/select.js';
import { sheetOf } from '../state/sheet.js';
import { Dialog, type DialogProps } from './dialog.js';
import { Tick } from './field.js';

const FORMATS = Object.entries({
  csv: 'CSV',
  xlsx: 'Excel',
  json: 'JSON',
  ndjson: 'NDJSON',
  parquet: 'Parquet',
  arrow: 'Arrow',
});

export function ExportDialog({ screen, onClose }: DialogProps): VNode {
  const [format, setFormat] = useState('csv');
  const [hasSubtotals, setHasSubtotals] = useState(false);
  const run = (): Promise<void> =>
    exportView(screen.server, { ...sheetOf(screen), ...(!hasSubtotals && { by: [] }) }, format);
  return (
    <Dialog title="Export this view" action={{ label: 'Download', run }} onClose={onClose}>
      <Select label="Format" value={format} choices={FORMATS} onChange={setFormat} />
      {screen.group.length > 0 && <Tick label="Subtotals" isOn={hasSubtotals} onChange={setHasSubtotals} />}
      <p>Every row that passes the filters and the search, with the columns and the order on screen.</p>
    </Dialog>
  );
}
