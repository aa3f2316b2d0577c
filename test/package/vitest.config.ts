import { defineConfig } from 'vitest/config';

// Apart from `npm test`, since these checks install from the registry and take minutes.
export default defineConfig({
  test: { include: ['test/package/*.check.ts'], testTimeout: 900_000, expect: { requireAssertions: true } },
});
