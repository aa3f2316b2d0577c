import { VALUES_PER_STEP } from '../../graphql/execution/input-walk.js';

/** A longer request may pause before it starts. A value and its comma take two bytes at least. */
export const MOST_UNPAUSED_BYTES = 2 * VALUES_PER_STEP;

/** Has one connection's operations start in the order in which they came, though some pause on the way. */
export class StartOrder {
  #last: Promise<void> | undefined;

  /**
   * An operation waits for `turn`, if there is one, and must call `started` whatever becomes of it.
   * Until it does, it holds up later ones if it `mayPause`, or has itself to wait.
   */
  join(mayPause: boolean): { readonly turn?: Promise<void>; readonly started: () => void } {
    const turn = this.#last;
    if (!turn && !mayPause) return UNHINDERED;
    let resolve: () => void;
    const mine = (this.#last = new Promise<void>((done) => (resolve = done)));
    const started = (): void => {
      if (this.#last === mine) this.#last = undefined;
      resolve();
    };
    return { turn, started };
  }
}

const UNHINDERED = { started: (): void => undefined };
