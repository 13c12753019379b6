// In real VS Code: the picture of a recipe's tasks.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const RECIPE = "meta-demo/recipes/web/web_1.0.bb";
const patiently = { timeout: 60_000 };

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({
    copy: "test/example",
    files: { [RECIPE]: 'DEPENDS = "zlip"\naddtask serve after do_install\n\ndo_serve() {\n    :\n}\n' },
  });
});
afterAll(() => code?.close());

const picture = () => code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
const task = (name: string) => picture().locator(`svg [data-task="${name}"]`);

test("the picture follows edits, and a click on a task opens its definition", async () => {
  await code.openFile(RECIPE);
  await expect.poll(() => code.problems(), patiently).toContainEqual(expect.stringContaining("Nothing provides zlip"));
  await code.runCommand("Show Task Graph");
  await task("do_serve").click();
  await expect.poll(() => code.position(), patiently).toEqual({ file: "web_1.0.bb", line: 4, column: 1 });

  await code.moveTo("after do_install$0");
  await code.type(" before do_build");
  await picture().locator('[data-earlier="do_serve"][data-later="do_build"]').waitFor({ state: "attached" });
  await code.press("Home");
  await code.screenshot("tasks", { x: 352, y: 34, width: 926, height: 470 });

  await task("do_compile").click();
  await expect.poll(() => code.position(), patiently).toEqual({ file: "base.bbclass", line: 1, column: 1 });
  await expect.poll(() => picture().locator("h1").innerText()).toBe("Tasks of web");
});
