// These are constants and not options: they decide commits, which every server must replay alike.
// Lengths count UTF-16 units.

export const MAX_EXPRESSION_LENGTH = 20_000;

/** Brackets, calls, `case`, `not` and signs inside one another. It bounds the parser's recursion. */
export const MAX_EXPRESSION_NESTING = 64;

/** Levels of the tree, where each operator of `a + b + c` adds one. It bounds every walk of the tree. */
export const MAX_EXPRESSION_DEPTH = 256;

/** Calls of `lower`, `upper` and `replace`. Each can take milliseconds on the longest text, even with no row to read. */
export const MAX_TEXT_REWRITES = 100;

/** A function or `||` gives null in place of a longer text. */
export const MAX_TEXT_LENGTH = 65_536;
