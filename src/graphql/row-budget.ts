import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from 'graphql';
import { limitExceeded } from '../engine/errors.js';
import type { Limits } from '../service/limits.js';

const FIELDS_PER_ROW = 10;

type CountLimit = 'maxAnswerRows' | 'maxEventRows' | 'maxAnswerGroups';

/** Counts the rows of one answer, before they are read. */
export class RowBudget {
  readonly #limit: CountLimit;
  readonly #maxRows: number;
  #rows = 0;

  constructor(limits: Limits, limit: CountLimit) {
    this.#limit = limit;
    this.#maxRows = limits[limit];
  }

  /** Aliases multiply the size of each row as well as the number of lists, so wide rows count more. */
  spend(rows: number, info: GraphQLResolveInfo): void {
    const fields = info.fieldNodes.reduce((count, node: FieldNode) => count + countFields(node.selectionSet, info), 0);
    this.#rows += rows * Math.max(1, Math.floor(fields / FIELDS_PER_ROW));
    if (this.#rows <= this.#maxRows) return;
    throw limitExceeded(
      this.#limit,
      `${info.fieldName} would take this answer past ${this.#maxRows} items. Ask for a smaller window.`,
    );
  }
}

function countFields(selectionSet: SelectionSetNode | undefined, info: GraphQLResolveInfo): number {
  let count = 0;
  for (const selection of selectionSet?.selections ?? []) {
    const holder = selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection;
    count += Number(selection.kind === Kind.FIELD) + countFields(holder?.selectionSet, info);
  }
  return count;
}
