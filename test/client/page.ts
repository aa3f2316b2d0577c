import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { build } from 'esbuild';
import { onTestFinished } from 'vitest';
import { ROOT } from '../support/command.js';

/** Serves a page that runs this TSX, with the development build of React. Returns its origin. */
export async function servePage(contents) {
  const { outputFiles } = await build({
    stdin: { contents, loader: 'tsx', resolveDir: ROOT },
    alias: { 'rowcast/client': join(ROOT, 'src/client/index.ts'), 'rowcast/react': join(ROOT, 'src/react/index.ts') },
    define: { 'process.env.NODE_ENV': '"development"' },
    jsx: 'automatic',
    bundle: true,
    write: false,
  });
  const server = createServer(({ url }, response) => {
    const isScript = url === '/main.js';
    response.setHeader('content-type', `${isScript ? 'text/javascript' : 'text/html'}; charset=utf-8`);
    response.end(
      isScript
        ? outputFiles[0].contents
        : '<!doctype html><main style="height: 400px"></main><script src="main.js"></script>',
    );
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as any).port}`;
}
