import { DEFAULT_NAME } from '../../engine/commands/command-builder.js';
import { RowcastError, badInput, quote } from '../../engine/errors.js';
import { checkLevels } from '../../engine/outline/outline-query.js';
import { type ViewQuery, refineQuery, wholeView } from '../../engine/read/view-query.js';
import { ViewReader } from '../../engine/read/view-reader.js';
import type { Match } from '../../engine/search/match.js';
import type { SheetOptions } from '../../report/sheet-plan.js';
import { requireRead } from '../../service/rights.js';
import type { Service } from '../../service/service.js';
import type { Exchange } from './route.js';
import { isOn, parametersOf, tableOf } from './table-request.js';

const JSON_EXAMPLES = {
  where: '{"column":"age","gte":18}',
  orderBy: '[{"column":"age","ascending":false}]',
  computed: '[{"name":"tax","expression":"price * 0.2"}]',
  match: '{"text":"cafe"}',
};
const PARAMETERS = ['view', 'where', 'orderBy', 'computed', 'match', 'depth', 'mustExist'] as const;

/** What an export and a report are both asked for. `Name` is a parameter that only one of them has. */
export interface ViewRequest<Name extends string> {
  readonly query: ViewQuery;
  /** As it was typed. */
  readonly matchText: string | undefined;
  readonly sheet: SheetOptions;
  readonly given: Partial<Record<Name, string>>;
  /** Reads the view as the caller may see it. `read` may run several times. */
  read<Result>(read: (view: ViewReader) => Result): Promise<Result>;
}

export async function admitViewRequest<Name extends string>(
  exchange: Exchange,
  service: Service,
  names: readonly Name[],
): Promise<ViewRequest<Name>> {
  const rights = await exchange.admit();
  const table = tableOf(exchange);
  requireRead(rights, table);
  const given = parametersOf(exchange, [...names, ...PARAMETERS], ['column', 'by', 'total']);
  const json = (name: keyof typeof JSON_EXAMPLES): unknown => parseJson(given[name], name);
  const options = { where: json('where'), orderBy: json('orderBy'), computed: json('computed'), match: json('match') };
  const query = refineQuery(wholeView({ table, view: given.view ?? DEFAULT_NAME }), options, service.limits);
  const mustExist = isOn(given, 'mustExist');
  return {
    query,
    matchText: query.match && (options.match as Match).text,
    sheet: {
      columns: exchange.query.getAll('column'),
      by: checkLevels(exchange.query.getAll('by'), 'by', service.limits),
      totals: exchange.query.getAll('total'),
      depth: parseDepth(given.depth),
    },
    given,
    read: (read) =>
      service.read(
        (reading) => {
          const view = new ViewReader(reading, query);
          if (mustExist) requireView(view);
          return read(view);
        },
        exchange.signal,
        rights,
      ),
  };
}

function requireView({ reading, query: { table, view } }: ViewReader): void {
  const state = reading.engine.tables.get(table);
  if (state && (view === DEFAULT_NAME || state.views.has(view))) return;
  const message = state ? `Table ${quote(table)} has no view ${quote(view)}.` : `There is no table ${quote(table)}.`;
  throw new RowcastError('NOT_FOUND', `${message} Check the name.`, { table });
}

function parseJson(text: string | undefined, name: keyof typeof JSON_EXAMPLES): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    throw badInput(`${name} is not JSON. Give one like ${JSON_EXAMPLES[name]}, percent-encoded.`);
  }
}

function parseDepth(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw badInput(`depth must be a whole number, 0 or more, not ${quote(text)}.`);
}
