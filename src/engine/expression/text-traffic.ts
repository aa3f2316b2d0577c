import { lengthOfText } from '../values/cell.js';
import type { Evaluator } from './evaluator.js';

/** A function's work follows the length of its texts, so the growth of this figure measures an evaluation. */
export const textTraffic: { characters: number } = { characters: 0 };

export function counted(evaluate: Evaluator): Evaluator {
  return (slot) => {
    const cell = evaluate(slot);
    if (typeof cell !== 'number') textTraffic.characters += lengthOfText(cell);
    return cell;
  };
}
