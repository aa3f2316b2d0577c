/** Where a server reports on itself. A pino logger fits. Rows and tokens are never passed to it. */
export type Logger = Record<'debug' | 'info' | 'warn' | 'error', (facts: object, message: string) => void>;
