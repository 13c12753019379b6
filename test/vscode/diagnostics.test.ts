// In real VS Code: a squiggle, and its quick fix.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const patiently = { timeout: 60_000 };

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({ copy: "test/example" });
  await code.openFile("meta-demo/recipes/hello/hello_1.0.bb");
});
afterAll(() => code?.close());

test("a mismatch is underlined, and goes with its quick fix", async () => {
  await expect.poll(() => code.squiggles("warning"), patiently).toEqual([expect.stringMatching(/^\$\{PN\}.*-extra$/)]);
  await expect
    .poll(() => code.hover("LICENSE:${PN}-ex$0tra"), patiently)
    .toContain("In hello-native the key names no package");
  const group = (await code.editor.boundingBox())!;
  await code.screenshot("finding", { ...group, height: 420 });

  await code.press("Escape");
  await code.runCommand("Auto Fix...");
  await expect.poll(() => code.visibleText(), patiently).toContain("LICENSE:hello-extra");
  await expect.poll(() => code.squiggles("warning"), patiently).toEqual([]);
});
