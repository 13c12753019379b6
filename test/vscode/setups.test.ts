// In real VS Code: kas files, fragments, the recipe that is shown, and the way out of a wrong build directory.
import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FRAGMENT_FILES, KAS_FILES, VERSION_FILES } from "../support/setups";
import { openWorkspace, type Workbench } from "./harness";

const settings = { "bitbakeLens.index": false, "editor.hover.above": false, "breadcrumbs.enabled": false };
let code: Workbench;

const statusItem = (text: string) => code.page.locator(".statusbar-item", { hasText: text }).first();
const pickerRows = () => code.page.locator(".quick-input-list .monaco-list-row").allInnerTexts();

describe("a kas project", () => {
  const RECIPE = "meta-demo/recipes/paint/paint_1.0.bb";
  beforeAll(async () => {
    const files = {
      ...KAS_FILES,
      "kas/far.yml": `${KAS_FILES["kas/arm.yml"]}repos:\n  meta-far:\n    url: https://example.com/far.git\n`,
      [RECIPE]: 'SUMMARY = "${COLOUR} paint"\n',
    };
    code = await openWorkspace({ copy: "test/example", files, settings });
    rmSync(`${code.root}/build`, { recursive: true });
    await code.openFile(RECIPE);
  });
  afterAll(() => code?.close());

  test("is found, and a hover leads to the YAML and follows an unsaved edit there", async () => {
    await expect.poll(() => code.statusBar()).toEqual(expect.arrayContaining(["arm.yml", "demoarm"]));
    await expect.poll(() => code.hover("${COL$0OUR}")).toMatch(/red[^]*base\.yml:13/);
    await code.screenshot("kas-hover");
    await code.editor.locator(".monaco-hover a", { hasText: "base.yml:13" }).first().click();
    await expect.poll(() => code.position()).toMatchObject({ file: "base.yml", line: 13 });
    await code.moveTo('"red$0"');
    await code.type("dish");
    await expect.poll(() => code.hover("COL$0OUR")).toContain("reddish");
    expect(await code.language()).toBe("YAML");
    await code.openFile(RECIPE);
    await expect.poll(() => code.hover("${COL$0OUR}")).toContain("reddish");
  });

  test("mistakes in a header and in the YAML are underlined", async () => {
    await code.openFile("kas/base.yml");
    await code.moveTo('"reddish"$0');
    // In YAML the editor keeps the indent by itself.
    await code.type("\nrequire nowhere.conf");
    await expect.poll(() => code.squiggles("error")).toEqual(["nowhere.conf"]);
    await code.moveTo("pa$0th:");
    await code.type("a");
    await expect.poll(() => code.problems()).toEqual([expect.stringContaining("Did you mean `path`?")]);
    await expect.poll(() => code.statusBar()).toContain("no build");
    await code.screenshot("kas-mistake");
    await code.runCommand("File: Revert File");
    await expect.poll(() => code.statusBar()).toContain("arm.yml");
  });

  test("the status bar joins files, and tells of a repository that is not checked out", async () => {
    await code.openFile(RECIPE);
    await statusItem("arm.yml").click();
    await expect.poll(pickerRows).toContainEqual(expect.stringMatching(/far\.yml[^]*meta-far is not checked out/));
    await code.screenshot("kas-picker");
    for (const label of ["Join kas files…", "kas/arm.yml", "kas/debug.yml", "Done"]) {
      await expect.poll(pickerRows).toContainEqual(expect.stringContaining(label));
      await code.pick(label);
    }
    await expect.poll(() => code.statusBar()).toContain("arm.yml:debug.yml");
    await expect.poll(() => code.hover("${COL$0OUR}")).toMatch(/blue[^]*debug\.yml:5/);
  });
});

describe("a build with fragments, named wrongly at first", () => {
  const TOOL = "meta-demo/recipes/tool";
  const SLOW = "meta-demo/recipes/slow/slow_1.0.bb";
  beforeAll(async () => {
    const slow = "python () {\n    while True:\n        pass\n}\n";
    const files = { ...FRAGMENT_FILES, ...VERSION_FILES, [SLOW]: slow };
    const own = { "bitbakeLens.buildDir": "biuld", "files.simpleDialog.enable": true };
    code = await openWorkspace({ copy: "test/example", files, settings: { ...settings, ...own } });
    await code.openFile(`${TOOL}/tool.inc`);
  });
  afterAll(() => code?.close());

  test("the status bar stays, and its folder picker mends the build", async () => {
    await expect.poll(() => code.statusBar()).toContain("no build");
    await statusItem("no build").click();
    await expect.poll(pickerRows).toContainEqual(expect.stringContaining("Choose a folder"));
    await code.screenshot("no-build");
    await code.pick("Choose a folder…");
    await expect.poll(pickerRows).toContainEqual(expect.stringContaining("meta-core"));
    await code.page.locator(".quick-input-box input").fill(`${code.root}/build/`);
    await expect.poll(pickerRows).toContainEqual(expect.stringContaining("conf"));
    await code.page.locator(".quick-input-widget .monaco-button", { hasText: "Use this build" }).click();
    await expect.poll(() => code.statusBar()).toEqual(expect.arrayContaining(["build", "demo64"]));
  });

  test("an include is shown through the built version, or the one that the user came from", async () => {
    await expect.poll(() => code.statusBar()).toContain("tool_2.0 (built)");
    await statusItem("tool_2.0").click();
    await expect.poll(pickerRows).toContainEqual(expect.stringMatching(/tool_0\.9\.bb\s*skipped[^]*too old/));
    await code.screenshot("versions");
    await code.press("Escape");
    await code.openFile(`${TOOL}/tool_3.0.bb`);
    await expect.poll(() => code.statusBar()).toContain("tool_3.0 (not preferred)");
    await code.goToDefinition("tool.$0inc");
    await expect.poll(() => code.position()).toMatchObject({ file: "tool.inc" });
    await expect.poll(() => code.hover("SUM$0MARY")).toContain("Tool 3.0");
  });

  test("a fragment has a hover, completion and a definition, and another machine gives no error", async () => {
    await code.openFile("build/conf/local.conf");
    await expect.poll(() => code.hover("demo/de$0bug")).toMatch(/Runs more checks[^]*CHECKS = "1"/);
    await code.screenshot("fragment");
    await statusItem("demo64").click();
    await code.pick("demoarm");
    await expect.poll(() => code.hover("machine/de$0mo64")).toContain("demoarm is being tried");
    await code.moveTo('checks$0"');
    await code.type(" demo/s");
    await code.press("Control+Space");
    await expect.poll(() => code.page.locator(".suggest-widget").innerText()).toMatch(/demo\/small[^]*Saves space/);
    await code.screenshot("fragment-completion");
    await code.press("Tab");
    await expect.poll(() => code.visibleText()).toContain('demo/small"');
    await expect.poll(() => code.squiggles("error")).toEqual([]);
    await code.goToDefinition("demo/sm$0all");
    await expect.poll(() => code.position()).toMatchObject({ file: "small.conf" });
  });

  test("the status bar shows that evaluation is busy, until it is done", async () => {
    await code.openFile(SLOW);
    await expect.poll(() => code.statusBar()).toContain("evaluating");
    await code.screenshot("busy");
    await expect.poll(() => code.statusBar()).toContain("slow");
    await expect.poll(() => code.statusBar()).not.toContain("evaluating");
  });
});
