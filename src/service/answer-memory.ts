import { limitExceeded } from '../engine/errors.js';

/** Counts the large answers that are being made or sent, so that many at once cannot fill the heap. */
export class AnswerMemory {
  readonly #maxBytes: number;
  readonly #bytesByRequest = new Map<AbortSignal, number>();
  #bytes = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Holds `bytes` until `requestEnded` is aborted. */
  take(bytes: number, requestEnded: AbortSignal): void {
    if (requestEnded.aborted) return;
    if (this.#bytes + bytes > this.#maxBytes) {
      // What the request has so far will never be sent, and others should not fail for its sake.
      this.giveBack(requestEnded);
      throw limitExceeded(
        'maxAnswerBytes',
        `The large answers under way would take more than ${this.#maxBytes} bytes. Retry, ask for a window, or use the export route.`,
      );
    }
    if (!this.#bytesByRequest.has(requestEnded))
      requestEnded.addEventListener('abort', () => this.giveBack(requestEnded));
    this.#bytesByRequest.set(requestEnded, (this.#bytesByRequest.get(requestEnded) ?? 0) + bytes);
    this.#bytes += bytes;
  }

  giveBack(requestEnded: AbortSignal): void {
    this.#bytes -= this.#bytesByRequest.get(requestEnded) ?? 0;
    this.#bytesByRequest.delete(requestEnded);
  }
}
