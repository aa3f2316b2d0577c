/** Older marks are dropped past this, all but the oldest, so a long delay is overstated. */
const MOST_MARKS = 3600;

/** How the following goes on this server. */
export class Status {
  isStreaming = false;
  /** Another server follows. */
  isStandingBy = false;
  transactions = 0;
  copies = 0;
  /** Read so far for the copy under way. */
  copiedRows = 0;
  /** The columns, as JSON of table and name, in which a number has had to stay text. */
  readonly inexactColumns = new Set<string>();
  /** Where Postgres's log ended at some moments, for those that have not been reached. This needs no second clock. */
  #marks: { readonly at: number; readonly end: bigint }[] = [];
  #lastMarkAt = performance.now();
  #reached = 0n;

  /** How long ago Postgres had something that is not here yet, or since it could last be asked. */
  get lagSeconds(): number {
    if (this.isStandingBy) return 0;
    const since = this.#marks[0]?.at ?? (this.isStreaming ? undefined : this.#lastMarkAt);
    return since === undefined ? 0 : (performance.now() - since) / 1000;
  }

  get lagBytes(): number {
    return Number((this.#marks.at(-1)?.end ?? this.#reached) - this.#reached);
  }

  mark(end: bigint): void {
    this.#lastMarkAt = performance.now();
    if (end > this.#reached) this.#marks.push({ at: this.#lastMarkAt, end });
    if (this.#marks.length > MOST_MARKS) this.#marks.splice(1, 1);
  }

  reach(position: bigint): void {
    this.#reached = position;
    while (this.#marks.length > 0 && this.#marks[0]!.end <= position) this.#marks.shift();
  }

  /** Positions of an earlier copy may be of another history. */
  startOver(position: bigint): void {
    this.#marks = [];
    this.#reached = position;
  }

  standBy(): void {
    this.isStandingBy = true;
    this.#marks = [];
    this.#lastMarkAt = performance.now();
  }
}
