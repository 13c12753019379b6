// The tests of `npm run test:vscode`. Each file starts its own VS Code, so they run one after the other.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/vscode/**/*.test.ts"],
    globalSetup: "test/vscode/harness/install.ts",
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The first answer waits for Python to start.
    expect: { poll: { timeout: 60_000, interval: 250 } },
  },
});
