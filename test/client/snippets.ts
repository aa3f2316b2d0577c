import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/command.js';

/** The code blocks of docs/clients.md, each with the heading that it stands under. */
export const SNIPPETS = readFileSync(join(ROOT, 'docs/clients.md'), 'utf8')
  .split(/^#+ /m)
  .flatMap((section) =>
    Array.from(section.matchAll(/^```(\w+)\n(.*?)^```/gms), ([, language, code]) => ({
      heading: section.split('\n', 1)[0],
      language,
      code,
    })),
  );
