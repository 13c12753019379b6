// In real VS Code: the everyday questions, the commands that write a bbappend, and life beside another extension.
import fs from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { release } from "../support/corpus";
import { openWorkspace, type Workbench } from "./harness";

const WEB = "meta-demo/recipes/web";
const settings = {
  "breadcrumbs.enabled": false,
  "editor.hover.above": false,
  "editor.stickyScroll.enabled": false,
  "bitbakeLens.index": false,
};
let code: Workbench;

const suggestions = () => code.page.locator(".suggest-widget.visible .monaco-list-row .label-name").allInnerTexts();
const onDisk = (path: string) =>
  fs.existsSync(`${code.root}/${path}`) ? fs.readFileSync(`${code.root}/${path}`, "utf8") : "";

async function suggestAfter(text: string) {
  await code.press("Escape", "Control+End");
  await code.type(text);
  // A quote has opened a list already, and on an open list these keys only show its details.
  await code.press("Escape", "Control+Space");
}

/** Under the name of the Yocto Project's, and like it slow to start, with a long hover and completions. */
const OTHER_EXTENSION = {
  "package.json": JSON.stringify({
    publisher: "yocto-project",
    name: "yocto-bitbake",
    version: "1.0.0",
    engines: { vscode: "^1.100.0" },
    main: "main.js",
    activationEvents: ["onLanguage:bitbake"],
  }),
  "main.js": `
    const { languages, Hover, CompletionItem } = require("vscode");
    exports.activate = async () => {
      await new Promise((resolve) => setTimeout(resolve, 8000));
      const selector = { scheme: "file", language: "bitbake" };
      languages.registerHoverProvider(selector, { provideHover: () => new Hover("From the other one") });
      const provideCompletionItems = () => ["do_compile", "do_compile_theirs"].map((name) => new CompletionItem(name, 2));
      languages.registerCompletionItemProvider(selector, { provideCompletionItems }, ":", "[");
    };`,
};

describe("the example, beside the Yocto Project's extension", () => {
  beforeAll(async () => {
    code = await openWorkspace({
      copy: "test/example",
      settings,
      extension: OTHER_EXTENSION,
      files: {
        [`${WEB}/web_1.0.bb`]: `SRC_URI = "file://web.cfg file://motd"
PACKAGECONFIG ??= "ssl"
PACKAGECONFIG[ssl] = "--with-ssl,--without-ssl,zlib"
PACKAGECONFIG[x11] = "--with-x,--without-x"
FILESPATH = "\${FILESEXTRAPATHS}\${THISDIR}/web:\${THISDIR}/files"
FILESEXTRAPATHS ?= ""

do_compile:append() {
    cp \${WORKDIR}/a \${bindir}/b
}
do_compile_ours() {
    :
}
`,
        [`${WEB}/web/web.cfg`]: "used\n",
        [`${WEB}/files/web.cfg`]: "hidden\n",
        [`${WEB}/files/motd`]: "theirs\n",
        [`${WEB}/fresh_1.0.bb`]: "",
        "meta-mine/recipes-mine/web/web/motd": "mine\n",
        "meta-mine/conf/layer.conf": `BBFILES += "\${LAYERDIR}/recipes-mine/*/*.bbappend"
BBFILE_COLLECTIONS += "mine"
BBFILE_PATTERN_mine = "^\${LAYERDIR}/"
BBFILE_PRIORITY_mine = "9"
`,
        "build/conf/bblayers.conf": `${fs.readFileSync("test/example/build/conf/bblayers.conf", "utf8")}BBLAYERS += "\${TOPDIR}/../meta-mine"\n`,
      },
    });
    await code.openFile(`${WEB}/web_1.0.bb`);
  });
  afterAll(() => code?.close());

  test("our hover comes first, and once", async () => {
    let text = "";
    const read = async () => (text = await code.hover("PACKAGE$0CONFIG ??="));
    await expect.poll(read).toMatch(/^PACKAGECONFIG in web[^]*From the other one/);
    expect(text).toMatch(/are on\s+ssl adds --with-ssl, DEPENDS zlib\s+Options that are off\s+x11 would add/);
    expect(text.match(/PACKAGECONFIG in web/g)).toHaveLength(1);
    await code.screenshot("beside-another");
  });

  test("operators, tasks and lists explain themselves, and hints keep out of commands", async () => {
    await expect.poll(() => code.hover("?$0?=")).toContain("Sets a default");
    await expect.poll(() => code.hover("do_com$0pile:")).toMatch(/It calls base_do_compile\s+make/);
    await expect.poll(() => code.hover("SRC$0_URI")).toMatch(/file:\/\/web\.cfg\nfile:\/\/motd/);
    await expect.poll(() => code.visibleText()).toMatch(/cp \$\{WORKDIR\}\/a \$\{bindir\}\/b\W*….*· \/usr\/bin/);
  });

  test("no completion comes twice, and do_comp gives do_compile", async () => {
    await suggestAfter("do_comp");
    await expect.poll(suggestions).toEqual(["do_compile", "do_compile_ours", "do_compile_theirs", "base_do_compile"]);
    await code.press("Escape");
    await code.runCommand("File: Revert File");
  });

  test("a file's hover names the one that is used, and overrides it in a layer", async () => {
    await expect.poll(() => code.hover("web$0.cfg")).toMatch(/Uses \S*web\/web\.cfg[^]*It hides\s+\S*files\/web\.cfg/);
    await code.editor.locator(".monaco-hover a", { hasText: "Override this file" }).click();
    await code.page.locator(".quick-input-list", { hasText: "meta-mine" }).waitFor();
    await code.screenshot("override-layer");
    await code.pick("meta-mine");
    await expect.poll(() => code.position()).toMatchObject({ file: "web.cfg" });
    expect(onDisk("meta-mine/recipes-mine/web/web/web.cfg")).toBe("used\n");
    await code.openFile(`${WEB}/web_1.0.bb`);
    await expect.poll(() => code.hover("web$0.cfg")).toMatch(/Uses meta-mine/);
  });

  test("a file that the layer has already is kept, and so is its bbappend", async () => {
    await code.openFile(`${WEB}/files/motd`);
    await code.runCommand("BitBake Lens: Override This File");
    await code.pick("meta-mine");
    await code.page.locator(".notification-toast", { hasText: "has its own motd already" }).waitFor();
    expect(onDisk("meta-mine/recipes-mine/web/web/motd")).toBe("mine\n");
    expect(onDisk("meta-mine/recipes-mine/web/web_%.bbappend")).toBe(
      'FILESEXTRAPATHS:prepend := "${THISDIR}/${BPN}:"\n',
    );
  });

  test("a snippet fills a new recipe, and Create bbappend opens one for it", async () => {
    await code.openFile(`${WEB}/fresh_1.0.bb`);
    await suggestAfter("recipegit");
    await expect.poll(suggestions).toEqual(["recipe from git"]);
    await code.press("Tab");
    await code.type("Typed");
    await expect.poll(() => code.visibleText()).toMatch(/^SUMMARY = "Typed"[^]*S = "\$\{WORKDIR\}/);
    await code.screenshot("new-recipe");
    await code.runCommand("BitBake Lens: Create bbappend");
    await code.pick("meta-mine");
    await expect.poll(() => code.visibleText()).toContain("changes to fresh_1.0.bb");
    expect(onDisk("meta-mine/recipes-mine/web/fresh_%.bbappend")).toContain("fresh_1.0.bb");
  });
});

const wrynose = release("wrynose");

describe.skipIf(!wrynose)("wrynose", () => {
  beforeAll(async () => {
    code = await openWorkspace({ inPlace: wrynose, settings });
    const folder = "openembedded-core/meta/recipes-support/curl";
    await code.openFile(`${folder}/${fs.readdirSync(`${wrynose}/${folder}`).find((name) => name.endsWith(".bb"))}`);
  });
  afterAll(() => code?.close());

  test.each([
    ["file", "file://run$0-ptest", /^Uses \S*curl\/run-ptest/],
    ["uris", "SRC$0_URI = ", /\nfile:\/\/run-ptest\n[^]*BitBake glossary/],
    ["options", "PACKAGE$0CONFIG ??=", /zlib adds --with-zlib/],
    ["task", "do_ins$0tall:append", /It calls autotools_do_install/],
  ])("the hover on curl's %s", async (name, where, expected) => {
    await expect.poll(() => code.hover(where)).toMatch(expected);
    await code.screenshot(`curl-${name}`);
  });

  test("the full view of a task has its script", async () => {
    await code.editor.locator(".monaco-hover a", { hasText: "Full view" }).first().click();
    const view = code.page.locator('.monaco-editor[data-uri^="bitbake-lens:"] .view-lines');
    await expect.poll(() => view.innerText()).toMatch(/autotools_do_install/);
    await code.screenshot("curl-script");
    await code.press("Control+1");
    await code.runCommand("View: Close Editors in Other Groups");
  });

  test.each([
    ["do_comp", "do_compile"],
    ['LICENSE = "MIT & Apache-2', "Apache-2.0"],
    ['REQUIRED_DISTRO_FEATURES = "wayl', "wayland"],
    ['SRC_URI += "git://a/b;prot', "protocol="],
  ])("%s is completed first with %s", async (typed, first) => {
    await suggestAfter(typed);
    await expect.poll(async () => (await suggestions())[0]).toBe(first);
    await code.press("Escape");
    await code.runCommand("File: Revert File");
  });

  test("the picture of tasks opens at its natural size, without the setscene tasks", async () => {
    await code.moveTo("do_install:append");
    await code.runCommand("Show Task Graph");
    const picture = code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
    expect((await picture.locator('[data-task="do_configure"] rect').boundingBox())!.height).toBeGreaterThanOrEqual(24);
    expect(await picture.locator('[data-task$="_setscene"]').count()).toBe(0);
    await code.screenshot("curl-tasks");
  });
});
