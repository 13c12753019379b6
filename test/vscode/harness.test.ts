// The harness itself, against VS Code's own CSS support: when this fails, the fault is not the extension's.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

let code: Workbench;
beforeAll(async () => {
  const files = { "page.css": ":root { --ink: 0; }\np { opacity: var(--ink); }\n" };
  code = await openWorkspace({ files, trusted: false });
});
afterAll(() => code?.close());

test("opens in Restricted Mode, and grants trust", async () => {
  await expect.poll(() => code.statusBar()).toContain("Restricted Mode");
  await code.grantTrust();
  await expect.poll(() => code.statusBar()).not.toContain("Restricted Mode");
});

test("hovers, jumps, types and reads findings", async () => {
  await code.openFile("page.css");
  await expect.poll(() => code.hover("opa$0city")).toMatch(/opacity of/i);
  await code.goToDefinition("var(--i$0nk)");
  await expect.poll(() => code.position()).toEqual({ file: "page.css", line: 1, column: 9 });
  await code.moveTo("opacity");
  await code.type("colr: 0; ");
  await expect.poll(() => code.visibleText()).toContain("p { colr: 0; opacity");
  await expect.poll(() => code.squiggles("warning")).toEqual(["colr"]);
  await expect.poll(() => code.problems()).toEqual([expect.stringContaining("Unknown property: 'colr'")]);
});
