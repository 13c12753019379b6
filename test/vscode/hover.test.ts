// In real VS Code: the hover, its full view, the status bar and the views. It takes the README's screenshots.
import type { Locator } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { release } from "../support/corpus";
import { openWorkspace, type Workbench } from "./harness";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";
const settings = { "breadcrumbs.enabled": false, "editor.hover.above": false, "editor.stickyScroll.enabled": false };
let code: Workbench;

const rows = () => code.page.locator(".explorer-viewlet .customview-tree .monaco-list-row").allInnerTexts();
const pane = (name: string) => code.page.locator(".pane-header", { hasText: name });
const statusItem = (text: string) => code.page.locator(".statusbar-item", { hasText: new RegExp(`^\\s*${text}\\s*$`) });

/** Drags an edge of something to a coordinate. */
async function drag(what: Locator, edge: "top" | "right" | "bottom", to: number) {
  const { x, y, width, height } = (await what.boundingBox())!;
  const from =
    edge === "right"
      ? { x: x + width + 1, y: y + height / 2 }
      : { x: x + width / 2, y: edge === "top" ? y : y + height - 1 };
  await code.page.mouse.move(from.x, from.y);
  await code.page.mouse.down();
  await code.page.mouse.move(edge === "right" ? to : from.x, edge === "right" ? from.y : to, { steps: 5 });
  await code.page.mouse.up();
}

/** The editor, from its tabs down to the hover's end. */
async function hoverScreenshot(name: string) {
  await drag(code.editor.locator(".monaco-resizable-hover"), "bottom", 760);
  const group = (await code.page.locator(".editor-group-container.active").boundingBox())!;
  const hover = (await code.editor.locator(".monaco-resizable-hover").boundingBox())!;
  await code.page.mouse.move(hover.x + hover.width - 80, hover.y + 40);
  const size = { width: hover.x + hover.width + 24 - group.x, height: hover.y + hover.height + 12 - group.y };
  await code.screenshot(name, { x: group.x, y: group.y, ...size });
}

describe("the example", () => {
  beforeAll(async () => {
    code = await openWorkspace({ copy: "test/example", settings });
    await code.openFile(HELLO);
  });
  afterAll(() => code?.close());

  test("a hover gives the value and its history, and a link leads to the line", async () => {
    await expect.poll(() => code.hover("DEP$0ENDS")).toContain("lib32-sh lib32-zlib");
    await expect.poll(() => code.hover()).toMatch(/zlib sh[^]*hello\.inc:4[^]*libc-musl is not active/);
    await hoverScreenshot("hover");
    await code.editor.locator(".monaco-hover a", { hasText: "hello.inc:4" }).first().click();
    await expect.poll(() => code.position()).toMatchObject({ file: "hello.inc", line: 4 });
    await expect.poll(() => code.statusBar()).toEqual(expect.arrayContaining(["build", "demo64", "hello", "target"]));
  });

  test("the status bar switches the variant", async () => {
    await code.openFile(HELLO);
    await statusItem("target").click();
    await code.pick("lib32");
    await expect.poll(() => code.statusBar()).toContain("lib32");
    await expect.poll(() => code.hover("DEP$0ENDS")).toMatch(/DEPENDS in lib32-hello[^]*zlib sh → sh zlib/);
    await hoverScreenshot("filters");
  });

  test("the full view opens from the hover, and follows an unsaved edit", async () => {
    await expect.poll(() => code.hover("DEP$0ENDS")).toContain("Full view");
    await code.editor.locator(".monaco-hover a", { hasText: "Full view" }).first().click();
    const view = code.page.locator('.monaco-editor[data-uri^="bitbake-lens:"] .view-lines');
    await expect.poll(() => view.innerText()).toMatch(/lib32-sh\slib32-zlib/);
    await code.moveTo("inherit greeting");
    await code.type('DEPENDS += "typed"\n');
    await expect.poll(() => view.innerText()).toMatch(/lib32-sh\slib32-typed\slib32-zlib/);
    await expect.poll(() => view.locator(".detected-link").allInnerTexts()).toContain("hello_1.0.bb:2");
    const editors = (await code.page.locator(".part.editor").boundingBox())!;
    await code.screenshot("full-view", editors);
    await code.runCommand("File: Revert File");
    await code.runCommand("View: Close Editors in Other Groups");
  });

  test("the include tree and the list of functions show what was read and run", async () => {
    await code.page.locator(".explorer-viewlet .pane-header").first().click();
    await pane("BitBake Includes").click();
    await pane("BitBake Anonymous Functions").click();
    await expect.poll(rows).toContainEqual(expect.stringMatching(/^hello\.inc\s*hello_1\.0\.bb:1/));
    await expect.poll(rows).toContainEqual(expect.stringMatching(/^multilib_rename_recipe.*MLPREFIX, PN/s));
    await code.page
      .locator(".customview-tree .monaco-list-row", { hasText: /^multilib_rename_recipe/ })
      .locator(".monaco-tl-twistie")
      .click();
    await expect.poll(rows).toContainEqual(expect.stringContaining('setVar(MLPREFIX, "lib32-")'));
    await code.page.locator(".customview-tree .monaco-list-row", { hasText: /^greeting\.bbclass/ }).click();
    await expect.poll(() => code.position()).toMatchObject({ file: "greeting.bbclass" });
  });

  test("two variants open as a diff", async () => {
    await code.openFile(HELLO);
    await code.runCommand("BitBake Lens: Compare Variants");
    await code.pick("native");
    const side = (name: string) =>
      code.page.locator(`.monaco-diff-editor .editor.${name} .view-lines`).first().innerText();
    await expect.poll(() => side("modified")).toMatch(/BANNER\s=\s"HELLO!\sfrom\shello-native"/);
    await expect.poll(() => side("original")).toMatch(/BANNER\s=\s"HELLO!\sfrom\slib32-hello"/);
    await code.screenshot("compare-variants");
    await code.runCommand("View: Close Editor");
  });

  test("another MACHINE can be tried", async () => {
    await code.openFile(HELLO);
    await statusItem("demo64").click();
    await code.pick("demoarm");
    await expect.poll(() => code.statusBar()).toContain("demoarm*");
    await expect.poll(() => code.hover("${$0D}")).toContain("/work/arm/lib32-hello/");
    await code.press("Escape");
    await code.page.setViewportSize({ width: 1100, height: 560 });
    await drag(code.page.locator(".part.sidebar"), "right", 480);
    await drag(pane("BitBake Anonymous Functions"), "top", 300);
    await code.page.mouse.move(1000, 480);
    await code.screenshot("views", { x: 0, y: 34, width: 1100, height: 526 });
  });
});

describe("an untrusted workspace", () => {
  beforeAll(async () => {
    code = await openWorkspace({ copy: "test/example", trusted: false, settings });
    await code.openFile(HELLO);
  });
  afterAll(() => code?.close());

  test("runs no Python until it is trusted, and says so", async () => {
    await expect
      .poll(() => code.hover("BAN$0NER"))
      .toContain("Not known: no Python runs in a workspace that is not trusted");
    await expect.poll(() => code.statusBar()).toContain("build (no Python)");
    await code.screenshot("untrusted");
    await code.grantTrust();
    await expect.poll(() => code.hover("BAN$0NER")).toContain("HELLO! from hello");
  });
});

const wrynose = release("wrynose");

describe.skipIf(!wrynose)("wrynose", () => {
  beforeAll(async () => {
    code = await openWorkspace({ inPlace: wrynose, settings });
  });
  afterAll(() => code?.close());

  test.each([
    ["busybox/busybox.inc", "DEP$0ENDS", "kern-tools-native"],
    ["systemd/systemd_259.5.bb", "PACKAGE$0CONFIG ??=", "timesyncd"],
    ["images/core-image-minimal.bb", "IMAGE_$0INSTALL", "packagegroup-core-boot"],
  ])("the hover in %s has its answer in sight without scrolling", async (file, where, word) => {
    await code.openFile(`openembedded-core/meta/recipes-core/${file}`);
    await expect.poll(() => code.hover(where)).toContain(word);
    const hover = code.editor.locator(".monaco-resizable-hover");
    const [frame, value] = [
      await hover.boundingBox(),
      await hover.locator(".monaco-tokenized-source").first().boundingBox(),
    ];
    expect(value!.y + value!.height).toBeLessThan(frame!.y + frame!.height);
    await code.screenshot(`wrynose-${file.split("/")[0]}`);
  });
});
