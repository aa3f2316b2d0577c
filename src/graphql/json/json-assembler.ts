/** A list or an object whose text is too long to parse in one go. */
interface Container {
  readonly value: unknown[] | Record<string, unknown>;
  hasMembers: boolean;
}

/**
 * Builds one value from runs of its members, each parsed by `JSON.parse`. Every byte of the text is in
 * some run or is checked here, so this throws a `SyntaxError` on just the texts that `JSON.parse` does.
 */
export class JsonAssembler {
  readonly #text: Buffer;
  /** The whole text is read as the members of one more list, which must come to one. */
  readonly #open: Container[] = [{ value: [], hasMembers: false }];
  #parsedTo = 0;

  constructor(text: Buffer) {
    this.#text = text;
  }

  /** How many of the text's lists and objects are partly built. */
  get depth(): number {
    return this.#open.length - 1;
  }

  /** Adds the members that end at `end` to the innermost container. */
  addMembers(end: number, placeholder: string = ''): void {
    const container = this.#open.at(-1)!;
    let run = this.#text.toString('utf8', this.#parsedTo, end) + placeholder;
    this.#parsedTo = end;
    if (container.hasMembers) {
      if (BLANK.test(run)) return;
      const comma = LEADING_COMMA.exec(run);
      if (!comma) throw new SyntaxError('Expected a comma in JSON.');
      run = run.slice(comma[0].length);
    }
    if (BLANK.test(run)) throw new SyntaxError('Expected a value in JSON.');
    container.hasMembers = true;
    const { value } = container;
    if (Array.isArray(value)) for (const item of JSON.parse(`[${run}]`) as unknown[]) value.push(item);
    else for (const [key, member] of Object.entries(JSON.parse(`{${run}}`) as object)) define(value, key, member);
  }

  /** Starts the container whose bracket is at `start`. Its key, if it has one, begins at `memberStart`. */
  enter(memberStart: number, start: number): void {
    const parent = this.#open.at(-1)!.value;
    const value = this.#text.toString('latin1', start, start + 1) === '[' ? [] : {};
    this.addMembers(start, ' null');
    if (Array.isArray(parent)) {
      parent[parent.length - 1] = value;
    } else {
      const [key] = Object.keys(JSON.parse(`{${this.#text.toString('utf8', memberStart, start)} null}`) as object);
      define(parent, key!, value);
    }
    this.#open.push({ value, hasMembers: false });
    this.#parsedTo = start + 1;
  }

  /** Ends the innermost container at its closing bracket. */
  leave(end: number): void {
    this.addMembers(end);
    const bracket = Array.isArray(this.#open.pop()!.value) ? ']' : '}';
    if (this.#text.toString('latin1', end, end + 1) !== bracket) throw new SyntaxError(`Expected ${bracket} in JSON.`);
    this.#parsedTo = end + 1;
  }

  finish(): unknown {
    if (this.depth > 0) throw new SyntaxError('Unexpected end of JSON input.');
    this.addMembers(this.#text.length);
    return (this.#open[0]!.value as unknown[])[0];
  }
}

const BLANK = /^[ \t\r\n]*$/;
const LEADING_COMMA = /^[ \t\r\n]*,/;

/** As in `JSON.parse`, `__proto__` is a key like any other. */
function define(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
