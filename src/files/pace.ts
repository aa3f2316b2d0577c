const UNITS_PER_STEP = 2048;

/** Tells a loop over items of uneven size when to pause. A unit is about one cell's work. */
export class Pace {
  #units = 0;

  isDue(units: number = 1): boolean {
    this.#units += units;
    if (this.#units < UNITS_PER_STEP) return false;
    this.#units = 0;
    return true;
  }
}
