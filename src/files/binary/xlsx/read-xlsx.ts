import { readSheet } from 'read-excel-file/node';
import { badInput, quote } from '../../../engine/errors.js';
import type { Json } from '../../../engine/values/json.js';
import { listed, tooLittleMemory } from '../../read-job.js';
import { isExact } from '../../types/exact-number.js';
import type { HelperOutput, ReadTask } from '../helper-protocol.js';
import { spellingOf } from '../send-columns.js';
import { dateText, textWritersOf } from './number-formats.js';
import { prepareSheet } from './prepare-sheet.js';
import { type SheetEntry, type Workbook, openWorkbook } from './workbook.js';
import { ZipReader, storedZip } from './zip.js';

const CELLS_PER_BATCH = 8192;
const CHARACTERS_PER_CELL = 64;
/** The library fills the whole rectangle around the cells. */
const BYTES_PER_GRID_CELL = 12;
const RELATION_TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export async function* readXlsx(file: Buffer, task: ReadTask): AsyncGenerator<HelperOutput> {
  const zip = new ZipReader(file, task);
  const workbook = openWorkbook(zip);
  const { sheet, xml, rowCount, columnCount, unsavedFormula } = chooseSheet(workbook, zip, task);
  if (rowCount * columnCount * BYTES_PER_GRID_CELL > task.maxMemoryBytes) throw tooLittleMemory();
  const others = workbook.sheets.filter((other) => other !== sheet).map(({ name }) => name);
  if (task.sheet === undefined && others.length > 0) {
    const text = `The sheet ${quote(sheet.name)} was read. The workbook also has ${listed(others)}: give ${spellingOf(task)('sheet', others[0])} for another.`;
    yield { type: 'note', text };
  }
  if (unsavedFormula !== undefined) {
    const text = `The file holds no result for formulas such as the one in ${unsavedFormula}, so they are missing cells. Open it in a spreadsheet, and save it again.`;
    yield { type: 'note', text };
  }

  const parseNumber = (numeral: string): number | string =>
    isExact(numeral) && Number.isFinite(Number(numeral)) ? Number(numeral) : numeral;
  const rows = await readSheet(workbookOfOne(xml, workbook), { trim: false, parseNumber });
  let records: { line: number; cells: (Json | undefined)[] }[] = [];
  let size = 0;
  for (const [at, row] of rows.entries()) {
    const values = row.slice(0, row.findLastIndex((value) => value !== null) + 1) as (Json | Date)[];
    if (values.length === 0) continue;
    const cells = values.map((value) => (value instanceof Date ? dateText(value) : (value ?? undefined)));
    records.push({ line: at + 1, cells });
    for (const cell of cells) size += 1 + (typeof cell === 'string' ? cell.length / CHARACTERS_PER_CELL : 0);
    if (size < CELLS_PER_BATCH) continue;
    yield { type: 'records', records };
    [records, size] = [[], 0];
  }
  yield { type: 'records', records };
}

/** The one that is asked for, by name or number, or else the first that is visible and not empty. */
function chooseSheet(
  workbook: Workbook,
  zip: ZipReader,
  task: ReadTask,
): ReturnType<typeof prepareSheet> & { sheet: SheetEntry } {
  const { sheets } = workbook;
  const writers = textWritersOf(workbook);
  const wanted = task.sheet;
  let candidates = sheets.filter(({ isHidden }) => !isHidden);
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
    if (!named)
      throw badInput(
        `${spellingOf(task)('sheet', wanted)} does not apply. The workbook has ${listed(sheets.map(({ name }) => name))}.`,
      );
    candidates = [named];
  }
  for (const sheet of candidates) {
    const prepared = prepareSheet(zip.read(sheet.path)?.toString() ?? '', writers);
    if (prepared.rowCount > 0) return { ...prepared, sheet };
  }
  throw badInput(`The ${wanted === undefined ? 'workbook' : 'sheet'} is empty. Check that it was saved in full.`);
}

/** The library unpacks with no limit, so it gets only what is unpacked already. */
function workbookOfOne(sheet: string, { styles, sharedStrings, countsFrom1904 }: Workbook): Buffer {
  return storedZip({
    'xl/workbook.xml': `<workbook xmlns:r="${RELATION_TYPES}"><workbookPr date1904="${Number(countsFrom1904)}"/><sheets><sheet name="s" sheetId="1" r:id="s"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="s" Type="${RELATION_TYPES}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    'xl/worksheets/sheet1.xml': sheet,
    ...(styles !== undefined && { 'xl/styles.xml': styles }),
    ...(sharedStrings !== undefined && { 'xl/sharedStrings.xml': sharedStrings }),
  });
}
