import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** Bundles the dashboard into dist/web, so that its libraries are needed only to build. */
export async function buildPage() {
  const { metafile } = await build({
    entryPoints: ['src/web/main.tsx', { in: 'src/web/styles/main.css', out: 'main' }],
    outdir: 'dist/web',
    entryNames: '[name]',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome111', 'firefox115', 'safari16.4'],
    metafile: true,
    logLevel: 'warning',
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`src/web/${name}`, `dist/web/${name}`);
  writeFileSync('dist/web/licenses.txt', licensesOf(Object.keys(metafile.inputs)));
}

/** The bundled libraries' licences ask to travel with every copy. */
function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders]
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} is bundled into the page, but has no licence file.`);
      return `${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
    })
    .join('\n\n');
}
