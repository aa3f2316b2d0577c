import type { Steps } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import { isObject } from '../cells/reshape-rows.js';
import { Pace } from '../pace.js';
import type { ReadJob } from '../read-job.js';
import { bytesOfRow } from '../row-bytes.js';
import { setCell } from '../set-cell.js';

/** If every row is a GeoJSON feature, puts its properties in the place of `properties`, and drops its `type`. */
export function* unwrapFeatures(rows: Columns[], { notes, charge }: ReadJob): Steps<boolean> {
  const pace = new Pace();
  const propertyNames = new Set<string>();
  for (const { type, properties = null } of rows) {
    if (type !== 'Feature' || (properties !== null && !isObject(properties))) return false;
    const names = Object.keys(properties ?? {});
    for (const name of names) propertyNames.add(name);
    if (pace.isDue(names.length + 1)) yield;
  }
  const renamed = new Map<string, string>();
  const freeName = (name: string): string => {
    let free = renamed.get(name) ?? name;
    while (propertyNames.has(free)) renamed.set(name, (free = `feature_${free}`));
    return free;
  };

  for (const [at, feature] of rows.entries()) {
    const row = { ...(feature.properties as Columns | null) };
    for (const [name, value] of Object.entries(feature))
      if (name !== 'type' && name !== 'properties') setCell(row, freeName(name), value);
    rows[at] = row;
    const cellCount = Object.keys(row).length;
    charge(bytesOfRow(cellCount));
    if (pace.isDue(cellCount + 1)) yield;
  }
  if (rows.length > 0)
    notes.add(`Each GeoJSON feature became a row of its properties, with its shape in "${freeName('geometry')}".`);
  return true;
}
