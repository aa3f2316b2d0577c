import { badInput } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import type { Columns } from '../../engine/values/json.js';
import type { Rights } from '../../service/rights.js';
import type { Service } from '../../service/service.js';
import { unpacked } from '../gunzip.js';
import { type Upload, withImportBudget } from '../import-budget.js';
import { JsonRows } from '../json/json-rows.js';
import { type ReadJob, newJob } from '../read-job.js';
import { asParameter, checkReadOptions } from '../read-options.js';
import { decode } from '../text/decode.js';
import { DUMP_FORMAT, END_TYPE, HEADER_TYPE } from './dump-format.js';

/** GraphQL takes larger rows than a file may have, and a dump must bring any back. A string holds little more. */
const MAX_LINE_BYTES = 500 * 2 ** 20;

export interface RestoreResult {
  readonly version: number;
  readonly tables: readonly { readonly name: string; readonly rowCount: number }[];
}

/** Adds the tables of a dump in one commit. */
export function restoreDump(service: Service, upload: Upload, rights: Rights): Promise<RestoreResult> {
  return withImportBudget(service, upload, async ({ chunks }, budget, run) => {
    const job = newJob(checkReadOptions({ encoding: 'utf-8' }, asParameter), budget.charge);
    const parts = await run(partsOf(await unpacked(chunks, budget), job));
    const command = await run(service.commands.restore(parts));
    upload.signal?.throwIfAborted();
    const { version } = await service.commit(command, rights);
    const headers = parts.filter(({ type }) => type === 'table');
    return {
      version,
      tables: headers.map(({ table, rowCount }) => ({ name: table as string, rowCount: rowCount as number })),
    };
  });
}

function* partsOf(chunks: readonly Buffer[], job: ReadJob): Steps<Columns[]> {
  const bytes = yield* decode(chunks, job);
  const format = new RegExp(String.raw`^\s*\{\s*"type":\s*"${HEADER_TYPE}",\s*"format":\s*(\d+)`).exec(
    bytes.toString('utf8', 0, 200),
  )?.[1];
  if (format === undefined)
    throw badInput('This file is not a dump. Make one with rowcast dump, or import its rows into a table.');
  if (Number(format) !== DUMP_FORMAT)
    throw badInput(
      `This dump has format ${format}, and this release reads format ${DUMP_FORMAT}. Restore it with a later release.`,
    );
  if (
    !new RegExp(String.raw`\{\s*"type":\s*"${END_TYPE}"\s*\}\s*$`).test(
      bytes.toString('utf8', Math.max(0, bytes.length - 200)),
    )
  )
    throw badInput('The dump is cut short, and nothing was restored. Make it again.');
  const reader = new JsonRows(bytes, job, MAX_LINE_BYTES);
  yield* reader.read(0, bytes.length);
  return reader.rows.slice(1, -1);
}
