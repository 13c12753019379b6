// The tests of `npm run test:package`. Packing rebuilds dist/, so the files run one after the other.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/packaging/*.test.ts"], fileParallelism: false, testTimeout: 600_000 },
});
