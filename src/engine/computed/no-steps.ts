import type { Steps } from '../steps.js';

/** For a path that most writes take, where making a generator would cost more than the work. */
export const NO_STEPS: Steps = (function* (): Steps {})();
