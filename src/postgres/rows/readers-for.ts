import type { Logger } from '../../log/logger.js';
import type { Service } from '../../service/service.js';
import { shadowedIn } from '../setup/layout.js';
import type { SourceTable } from '../setup/source-tables.js';
import type { Status } from '../status.js';
import { RowReader } from './row-reader.js';

/** A reader for each table, with a warning for each column that does not arrive as it is in Postgres. */
export function readersFor(
  tables: readonly SourceTable[],
  { service, logger, status }: { readonly service: Service; readonly logger: Logger; readonly status: Status },
): RowReader[] {
  return tables.map((source) => {
    const table = source.name;
    for (const { name: column } of source.columns.filter(({ isGenerated }) => isGenerated))
      logger.warn(
        { table, column },
        'A generated column is left out, since Postgres does not send it. Define it as a computed column',
      );
    for (const column of shadowedIn(service.engine, source))
      logger.warn(
        { table, column },
        'A column of Postgres is left out, since a computed column has its name. Rename one of them',
      );

    return new RowReader(source, service.limits.maxValueDepth, (column) => {
      const { inexactColumns } = status;
      if (inexactColumns.size === inexactColumns.add(JSON.stringify([table, column])).size) return;
      logger.warn(
        { table, column },
        'A value that no JSON number holds exactly is kept as text, so its column now sorts as text. To sort or add it up as numbers, define a computed column with number()',
      );
    });
  });
}
