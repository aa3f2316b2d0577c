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

export function needsQuotes(text: string): boolean {
  return NEEDS_QUOTES.test(text);
}
