import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { exportView } from '../api/files.js';
import { Select } from '../parts/select.js';
import { Dialog, type DialogProps } from './dialog.js';

const FORMATS = ['csv', 'json', 'ndjson'].map((format) => [format, format.toUpperCase()] as const);

export function ExportDialog({ screen, onClose }: DialogProps): VNode {
  const [format, setFormat] = useState('csv');
  const run = (): Promise<void> => exportView(screen.server, screen.query, format);
  return (
    <Dialog title="Export this view" action={{ label: 'Download', run }} onClose={onClose}>
      <Select label="Format" value={format} choices={FORMATS} onChange={setFormat} />
      <p>Every row that passes the filters and the search, in the order on screen.</p>
    </Dialog>
  );
}
