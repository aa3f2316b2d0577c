import { fork } from 'node:child_process';

const LONGEST_CALL_MS = 240_000;

/** Starts a module of `workers/` in its own process. `call` runs one of the functions that it offers. */
export function startWorker(name, longestCallMs = LONGEST_CALL_MS) {
  const child = fork(new URL(`../workers/${name}.js`, import.meta.url), {
    execArgv: ['--expose-gc', '--max-old-space-size=8192', ...process.execArgv],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const ready = nextMessage(child, longestCallMs);
  return {
    async call(method, ...args) {
      await ready;
      child.send({ method, args });
      return (await nextMessage(child, longestCallMs)).result;
    },
    stop: () => (child.connected ? child.disconnect() : undefined),
  };
}

export async function withWorker(name, use, longestCallMs) {
  const worker = startWorker(name, longestCallMs);
  try {
    return await use((...args) => worker.call(...args));
  } finally {
    worker.stop();
  }
}

/** The other side: offers `methods` to the parent, and ends with it. */
export function offer(methods) {
  process.on('message', async ({ method, args }) => process.send({ result: await methods[method](...args) }));
  process.on('disconnect', () => process.exit());
  process.send({});
}

function nextMessage(child, longestCallMs) {
  return new Promise((resolve, reject) => {
    let isLate = false;
    const deadline = setTimeout(() => {
      isLate = true;
      child.kill('SIGKILL');
    }, longestCallMs);
    const onExit = (code) => {
      clearTimeout(deadline);
      reject(
        Object.assign(
          new Error(isLate ? `no answer in ${longestCallMs / 1000} s` : `a worker ended with code ${code}`),
          { isLate },
        ),
      );
    };
    child.once('exit', onExit).once('message', (message) => {
      clearTimeout(deadline);
      child.off('exit', onExit);
      resolve(message);
    });
  });
}
