import { SingleBar } from 'cli-progress';

export interface Progress {
  add(bytes: number): void;
  /** All of the file is sent, and the server is reading it. */
  sent(): void;
  stop(): void;
}

/** A bar on standard error, if that is a terminal. A pipe's size is not known, so it gets only the count. */
export function showProgress(totalBytes: number | undefined): Progress {
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);
  const bar = new SingleBar({
    format:
      totalBytes === undefined
        ? '{value} MB | {duration_formatted} | {stage}'
        : '[{bar}] {value}/{total} MB | {duration_formatted} | {stage}',
    formatValue: (value, _options, type) => (type === 'value' || type === 'total' ? megabytes(value) : String(value)),
    barsize: 24,
    clearOnComplete: true,
    // The default turns the terminal's wrapping off, and Ctrl-C would leave it so.
    linewrap: true,
  });
  bar.start(totalBytes ?? Infinity, 0, { stage: 'sending' });
  return {
    add: (bytes) => bar.increment(bytes),
    sent: () => bar.update({ stage: 'the server is reading it' }),
    stop: () => bar.stop(),
  };
}
