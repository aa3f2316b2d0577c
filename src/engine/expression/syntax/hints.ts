// What to write in place of the habits that people bring from other languages.

/** The lexer refuses these, so a character beyond ASCII that is added here can no longer be part of a bare name. */
export const SYMBOL_HINTS = hints([
  ['==', 'Use = to test for equality.'],
  ['&& &', 'Use "and" to join conditions, or || to join texts.'],
  ['|', 'Use "or" to join conditions, or || to join texts.'],
  ['!', 'Use "not" to negate a condition, or <> for "differs from".'],
  ['=> ≥', 'Use >= for "at least".'],
  ['=< ≤', 'Use <= for "at most".'],
  ['≠', 'Use <> for "differs from".'],
  ['** ^', 'There is no operator for powers. Multiply, as in x * x, or use sqrt(x).'],
  ['× ÷ − – —', 'Use the plain signs: * to multiply, / to divide and - to subtract.'],
  ['??', 'Use coalesce(a, b) for the first value that is not null.'],
  ['?', 'Use "case when … then … else … end" to choose between values.'],
  ['::', 'Use number(x) or text(x) to convert a value.'],
  ['->', 'Use a dot to read into JSON, as in req.ms.'],
  ['-- /* //', 'Expressions have no comments. Put a space between two signs, as in a - -b.'],
  ['` “ ” ‘ ’', `Use straight quotes: 'single' for text, and "double" for a column name.`],
  [';', 'Remove the semicolon.'],
]);

/** For a word that stands where an operator should. */
export const OPERATOR_HINTS = hints([
  ['like ilike', "There is no \"like\". Use contains(text, 'part') or starts_with(text, 'part')."],
  ['contains starts_with', "This is a function: write its name first, as in contains(text, 'part')."],
  ['mod', 'Use % for a remainder.'],
  ['as', 'Use number(x) or text(x) to convert a value. A column gets its name outside the expression.'],
  ['elseif elsif elif', 'Use another "when … then …".'],
]);

export const FUNCTION_HINTS = hints([
  ['if iif', 'Use "case when … then … else … end".'],
  ['ifnull isnull nvl', 'Use coalesce(a, b), or "is null".'],
  ['concat', 'Use || to join texts.'],
  ['cast convert', 'Use number(x) or text(x).'],
  ['len char_length', 'Did you mean length?'],
  ['substring mid left right', 'Did you mean substr?'],
  ['ceiling', 'Did you mean ceil?'],
  ['average mean', 'Did you mean avg?'],
  ['mod', 'Use % for a remainder.'],
  ['pow power exp log ln', 'Powers and logarithms are left out, since machines differ in their last digits.'],
  ['extract year month day hour minute second', "Use date_part, as in date_part('year', time)."],
  ['date strftime', "Use date_trunc, as in date_trunc('day', time)."],
  ['json_extract', 'Use a dot to read into JSON, as in req.ms.'],
]);

function hints(entries: [spellings: string, hint: string][]): ReadonlyMap<string, string> {
  return new Map(entries.flatMap(([spellings, hint]) => spellings.split(' ').map((spelling) => [spelling, hint])));
}
