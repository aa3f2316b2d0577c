// What an export does to keep text as text, and an import undoes.

/** What makes a spreadsheet run a cell, also behind spaces and in full-width form, after any apostrophes. */
const FORMULA_START = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Some spreadsheets split at semicolons or tabs, where the rest of a cell could start a formula. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

/** Text that has an apostrophe there already gets one more, so that taking one off always gives it back. */
export function guardFormula(text: string): string {
  return FORMULA_START.test(text) ? `'${text}` : text;
}

export function isGuardedFormula(text: string): boolean {
  return text.charCodeAt(0) === 0x27 && FORMULA_START.test(text);
}

/** Empty text does, or it would be a missing cell. */
export function needsQuotes(text: string): boolean {
  return text === '' || NEEDS_QUOTES.test(text);
}

/** Of the columns that are marked as text, those whose names get quotes. One name must do without, or the file would look like that of a program that quotes everything. */
export function namesToQuote(names: readonly string[], marked: ReadonlySet<number>): ReadonlySet<number> {
  const plain = [...names.keys()].filter((at) => !needsQuotes(names[at]!));
  return plain.every((at) => marked.has(at)) ? new Set([...marked].filter((at) => at !== plain[0])) : marked;
}
