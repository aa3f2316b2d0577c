const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Users' text, safe between tags. None of it ever goes into an attribute. */
export function escaped(text: string): string {
  return text.replaceAll(/[&<>"]/g, (character) => ESCAPES[character]!);
}

/** The attribute for those of the names that are given, with a space before it. */
export function classes(...names: (string | false | undefined)[]): string {
  const given = names.filter(Boolean);
  return given.length === 0 ? '' : ` class="${given.join(' ')}"`;
}
