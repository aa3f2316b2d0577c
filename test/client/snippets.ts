import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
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

export function snippetUnder(heading) {
  return SNIPPETS.find((snippet) => snippet.heading === heading)!.code;
}

/** The exports of a TypeScript snippet, as it is printed. */
export async function importSnippet(heading) {
  const { outputFiles } = await build({
    stdin: { contents: snippetUnder(heading), loader: 'ts', resolveDir: ROOT },
    alias: { 'rowcast/client': join(ROOT, 'src/client/index.ts') },
    format: 'esm',
    bundle: true,
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}
