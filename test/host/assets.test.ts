// dist/ is found from source too.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { distPath } from "../../server/src/host/assets";

test("names the built assets", () => {
  expect(distPath("assets")).toBe(resolve(__dirname, "../../dist/assets"));
  expect(existsSync(distPath("assets", "tree-sitter-bitbake.wasm"))).toBe(true);
});
