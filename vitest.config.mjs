import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const common = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          ...common,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/shared/**', 'test/editor/**', '**/node_modules/**'],
        },
      },
      // Checks against other people's data, which is kept outside the repository.
      { test: { ...common, name: 'shared', include: ['test/shared/**/*.test.ts'] } },
    ],
  },
});
