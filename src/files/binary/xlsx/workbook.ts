import { posix } from 'node:path';
import { badInput } from '../../../engine/errors.js';
import type { ZipReader } from './zip.js';

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export interface SheetEntry {
  readonly name: string;
  readonly isHidden: boolean;
  readonly path: string;
}

/** What a workbook's sheets share. */
export interface Workbook {
  readonly sheets: readonly SheetEntry[];
  readonly countsFrom1904: boolean;
  readonly styles: string | undefined;
  readonly sharedStrings: string | undefined;
}

export function openWorkbook(zip: ZipReader): Workbook {
  const workbook = zip.read('xl/workbook.xml')?.toString();
  if (workbook === undefined) {
    throw badInput(
      'This is a ZIP archive, or a workbook that is not .xlsx (.ods, .xlsb, .numbers). Unpack it, or save the sheet as .xlsx or "CSV UTF-8".',
    );
  }
  const relations = tagsIn(zip.read('xl/_rels/workbook.xml.rels')?.toString() ?? '', 'Relationship');
  const pathOf = (relation: Attributes): string => posix.resolve('/xl', relation.Target ?? '').slice(1);
  const textOfPart = (type: string): string | undefined => {
    const relation = relations.find(({ Type }) => Type?.endsWith(`/${type}`));
    return zip.read(relation ? pathOf(relation) : `xl/${type}.xml`)?.toString();
  };
  const worksheets = new Map(
    relations.filter(({ Type }) => Type?.endsWith('/worksheet')).map((relation) => [relation.Id, relation]),
  );
  return {
    sheets: tagsIn(workbook, 'sheet')
      .filter(({ id }) => worksheets.has(id))
      .map(({ name = '', state = 'visible', id }) => ({
        name,
        isHidden: state !== 'visible',
        path: pathOf(worksheets.get(id)!),
      })),
    countsFrom1904: ['1', 'true'].includes(tagsIn(workbook, 'workbookPr')[0]?.date1904 ?? ''),
    styles: textOfPart('styles'),
    sharedStrings: textOfPart('sharedStrings'),
  };
}

export type Attributes = Readonly<Partial<Record<string, string>>>;

/** The attributes of each tag of this name, without namespaces. */
export function tagsIn(xml: string, name: string): Attributes[] {
  const tags = xml.matchAll(new RegExp(String.raw`<(?:\w+:)?${name}(?=[\s/>])((?:"[^"<]*"|'[^'<]*'|[^<>"'])*)>`, 'g'));
  return Array.from(tags, ([, attributes]) => attributesOf(attributes!));
}

export function attributesOf(text: string): Attributes {
  const pairs = text.matchAll(/\b(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g);
  return Object.fromEntries(Array.from(pairs, ([, key, double, single]) => [key!, unescaped(double ?? single!)]));
}

function unescaped(text: string): string {
  return text.replaceAll(/&(#?)(\w+);/g, (entity, isCode: string, name: string) =>
    isCode ? String.fromCodePoint(Number(`0${name}`)) : (ENTITIES[name] ?? entity),
  );
}
