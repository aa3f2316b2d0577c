#!/usr/bin/env node
// graphql reads NODE_ENV as it loads, and runs much slower without this, so the rest is loaded after.
process.env.NODE_ENV ??= 'production';

const { run } = await import('./program.js');
await run(process.argv);
