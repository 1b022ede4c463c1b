import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/nav2/*.test.ts'],
    globalSetup: 'test/nav2/installPackage.ts',
    // One Nav2 at a time: these tests hold it to the budgets.
    fileParallelism: false,
    reporters: 'verbose',
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
