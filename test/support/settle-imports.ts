import { afterAll, vi } from 'vitest';

// Fast paths load in the background. An import that the end of a file cuts off would stay failed for the worker's next.
afterAll(() => vi.dynamicImportSettled());
