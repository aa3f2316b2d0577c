export interface Deferred {
  readonly promise: Promise<void>;
  resolve(): void;
  /** Returns whether it was the first to settle the promise. */
  reject(error: Error): boolean;
}

/** A promise that nobody need wait for. */
export function deferred(): Deferred {
  let settle: ((error?: Error) => void) | undefined;
  const promise = new Promise<void>((resolve, reject) => {
    settle = (error) => {
      settle = undefined;
      if (error) reject(error);
      else resolve();
    };
  });
  promise.catch(() => undefined);
  return {
    promise,
    resolve: () => settle?.(),
    reject(error) {
      const isFirst = settle !== undefined;
      settle?.(error);
      return isFirst;
    },
  };
}
