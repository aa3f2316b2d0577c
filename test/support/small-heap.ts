import { spawnSync } from 'node:child_process';

/** Runs a function's body in a process of its own, with the built `database` and `range`. Gives its result, or why it died. */
export function inHeapOf(megabytes, code) {
  const script = `import { Database } from './dist/index.js';
    const database = new Database();
    const range = (length, make) => Array.from({ length }, (_, at) => make(at));
    console.log(JSON.stringify(await (async () => { ${code} })()));`;
  const flags = [`--max-old-space-size=${megabytes}`, '--input-type=module'];
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, '-e', script]);
  return stdout.length > 0 ? JSON.parse(String(stdout)) : String(stderr).slice(0, 500);
}
