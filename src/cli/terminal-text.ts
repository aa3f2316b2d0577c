/** Shows control characters as escapes, so that text from a file cannot steer a terminal. */
export function terminalText(text: string): string {
  return text.replaceAll(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const escape = JSON.stringify(character).slice(1, -1);
    return escape === character ? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}` : escape;
  });
}

/** Notes go to standard error, so that standard output holds the result alone. */
export function printNotes(notes: readonly string[]): void {
  for (const note of notes) process.stderr.write(`rowcast: note: ${terminalText(note)}\n`);
}

/** Reports work that is done, so a closed pipe is no failure. */
export function printReport(lines: readonly string[]): void {
  process.stdout.on('error', () => undefined).write(`${lines.map(terminalText).join('\n')}\n`);
}
