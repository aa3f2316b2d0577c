/** The length of the white space character at `at` in UTF-8, or 0. White space is what `trim` removes. */
export function spaceAt(bytes: Buffer, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80) return lead === 0x20 || (lead >= 0x09 && lead <= 0x0d) ? 1 : 0;
  if (lead === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
  if (lead < 0xe1 || lead > 0xef) return 0;
  const code = ((lead & 0x0f) << 12) | ((bytes[at + 1]! & 0x3f) << 6) | (bytes[at + 2]! & 0x3f);
  return /\s/.test(String.fromCharCode(code)) ? 3 : 0;
}

/** The same, for the character that ends before `end`. */
export function spaceBefore(bytes: Buffer, end: number): number {
  let start = end - 1;
  while ((bytes[start]! & 0xc0) === 0x80) start--;
  return spaceAt(bytes, start);
}
