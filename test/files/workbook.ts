import { crc32, deflateRawSync } from 'node:zlib';

/** A workbook of one sheet, from the XML of each row's cells. Style 1 is a date. */
export function workbookOf(rows: string[], claimedSheetBytes?: number) {
  const parts = {
    'xl/workbook.xml': '<workbook><sheets><sheet name="s" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>',
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    'xl/s.xml': `<worksheet><sheetData>${rows.map((cells) => `<row>${cells}</row>`).join('')}</sheetData></worksheet>`,
  };
  const header = (length: number, fields: Record<number, number>) => {
    const bytes = Buffer.alloc(length);
    for (const [at, value] of Object.entries(fields)) bytes.writeUInt32LE(value, Number(at));
    return bytes;
  };
  let body = Buffer.alloc(0);
  const directory = Object.entries(parts).flatMap(([name, text]) => {
    const packed = deflateRawSync(text);
    const size = name === 'xl/s.xml' ? (claimedSheetBytes ?? text.length) : text.length;
    const entry = header(46, {
      0: 0x02014b50,
      10: 8,
      16: crc32(text),
      20: packed.length,
      24: size,
      28: name.length,
      42: body.length,
    });
    body = Buffer.concat([body, header(30, { 0: 0x04034b50, 26: name.length }), Buffer.from(name), packed]);
    return [entry, Buffer.from(name)];
  });
  return Buffer.concat([body, ...directory, header(22, { 0: 0x06054b50, 16: body.length })]);
}
