import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { temporaryDirectory } from '../support/command.js';

/** A folder with these files, for a command to run in. */
export function folderWith(files: Record<string, string | Buffer>) {
  const cwd = temporaryDirectory();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return { cwd };
}

export function expectOneLineFailure({ code, stdout, stderr }, message: string) {
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^.+\n$/);
  expect(stderr).toContain(message);
}
