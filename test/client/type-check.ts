import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { ROOT, temporaryDirectory } from '../support/command.js';

/** What tsc finds wrong with a strict browser project of these files, which import rowcast from its source. */
export function typeFaults(files: Record<string, string>) {
  const project = join(temporaryDirectory(), 'project');
  mkdirSync(project);
  symlinkSync(join(ROOT, 'node_modules'), join(project, 'node_modules'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
  const roots = Object.keys(files).map((name) => join(project, name));
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      strict: true,
      noUncheckedIndexedAccess: true,
      skipLibCheck: true,
      target: 'ES2023',
      module: 'Preserve',
      jsx: 'react-jsx',
      types: [],
      paths: { 'rowcast/*': [join(ROOT, 'src/*/index.ts')] },
    },
    project,
  );
  const program = ts.createProgram(roots, options);
  return roots
    .map((root) => program.getSourceFile(root))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(
      ({ file, messageText }) => `${basename(file!.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

/** For a file that `typeFaults` checks: `same<A, B>(true)` compiles only if the two types are identical. */
export const SAME = `declare function same<A, B>(
  proof: (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false,
): void;`;
