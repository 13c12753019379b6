// The tests of `npm test`. Those that need VS Code or install the package have a configuration in their own folder.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/vscode/**", "test/packaging/**"],
    // Limits against hangs only: starting Python on a busy machine takes a while.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Each fixture gets a cache of its own, and those do not belong in the user's folder.
    env: { BBLENS_CACHE_DIR: fileURLToPath(new URL(".cache/tests", import.meta.url)) },
  },
});
