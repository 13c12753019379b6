// In real VS Code: the count of what an edit rebuilds, and the tree of its causes.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const RECIPE = "meta-demo/recipes/codec/codec_1.0.bb";
const patiently = { timeout: 90_000 };

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({
    copy: "test/example",
    files: {
      [RECIPE]: [
        'SUMMARY = "A small audio codec"',
        "",
        'CODEC_FLAGS = "-O2"',
        "",
        "do_compile() {",
        "    cc ${CODEC_FLAGS} -c codec.c",
        "}\n",
      ].join("\n"),
      "meta-demo/recipes/player/player_1.0.bb": 'DEPENDS = "codec"\n',
      "meta-demo/recipes/images/radio-image.bb": 'DEPENDS = "player"\n',
    },
  });
});
afterAll(() => code?.close());

const item = () => code.page.locator('.statusbar-item[id$=".rebuilds"]');
const rows = () => code.page.locator(".pane", { hasText: "BitBake Rebuilds" }).locator(".monaco-list-row");

test("the target is picked once, the count follows the typing, and a cause leads to its line", async () => {
  await code.openFile(RECIPE);
  await code.moveTo("-O2$0");
  expect(await item().isVisible()).toBe(false);
  await code.type(" -ffast-math");
  await expect.poll(() => code.statusBar(), patiently).toContain("What rebuilds?");
  await item().click();
  await code.pick("radio-image");
  await expect.poll(() => code.statusBar(), patiently).toContain("Rebuilds 9 tasks in 3 recipes");

  await item().click();
  await expect.poll(() => rows().allInnerTexts(), patiently).toContain("-O2 -ffast-math");
  await code.page.locator(".pane-header.expanded").first().click();
  await rows().filter({ hasText: "All tasks" }).click();
  await rows().filter({ hasText: "player" }).waitFor();
  await code.page.mouse.move(800, 500);
  await code.screenshot("rebuilds");

  await code.moveTo("SUMMARY");
  await rows().filter({ hasText: "CODEC_FLAGS changed" }).click();
  await expect.poll(() => code.position(), patiently).toMatchObject({ file: "codec_1.0.bb", line: 3 });

  await code.moveTo("-O2$0");
  await code.press("Shift+End", "Delete");
  await code.type('" ');
  await expect.poll(() => code.statusBar(), patiently).toContain("Nothing rebuilds");
});
