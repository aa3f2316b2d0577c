import type { DefinedTable } from '../defined-table.js';
import type { FamilyPlan } from '../definitions/family-plan.js';
import type { Engine } from '../engine.js';
import type { ColumnType } from '../storage/column.js';

// For `Reading.assume`. A fact outlives the reader that first read it, so these close over nothing of that reader's.

export function tableFact(engine: Engine, table: string): () => DefinedTable | undefined {
  return () => engine.tables.get(table);
}

export function planFact(engine: Engine, table: string): () => FamilyPlan | undefined {
  return () => engine.tables.get(table)?.family?.plan;
}

export function numericFact(engine: Engine, table: string, column: string): () => boolean {
  return () => engine.tables.get(table)?.store.columns.get(column)?.isNumeric ?? true;
}

export function typeFact(engine: Engine, table: string, column: string): () => ColumnType | undefined {
  return () => engine.tables.get(table)?.store.columns.get(column)?.type;
}
