// Over the protocol: hovers, the full view, and the requests behind the status bar and the views.
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { writeFixture } from "../support/fixture";
import { startEditor } from "../support/lsp-client.mjs";
import { asRead } from "../support/markdown.mjs";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";

async function open(relative = HELLO, { text = "", views = true, name = "workspace" } = {}) {
  const { root, at } = writeFixture(text, { name });
  const editor = await startEditor(root, { capabilities: { experimental: { bitbakeLensViews: views } } });
  onTestFinished(() => editor.close());
  const file = at(relative);
  await editor.open(file);
  const ask = (name: string, more = {}) => editor.request(`bitbakeLens/${name}`, { uri: editor.uri(file), ...more });
  const labels = async (what: string) => (await ask("alternatives", { what })).map(({ label }) => label);
  return { editor, file, at, ask, labels, read: async (where: string) => asRead(await editor.hover(file, where)) };
}

test("the first hover has links to lines and the other variants, and follows unsaved edits", async () => {
  const { editor, file, at, read } = await open(HELLO, { views: false, name: "a (b)" });
  const markdown = await editor.hover(file, "DEPENDS");
  const included = editor.uri(at("meta-demo/recipes/hello/hello.inc")).replace("(b)", "%28b%29");
  expect(markdown).toContain(`[hello.inc:4](${included}#L4)`);
  expect(markdown).toContain("lib32-sh lib32-zlib");
  expect(markdown).not.toContain("command:");
  await editor.edit(file, `${editor.text(file)}DEPENDS += "\${@'ab' * 2}"\n`);
  expect(await read("DEPENDS")).toContain("zlib sh abab");
  expect(await editor.hover(file, "# PACKAGES")).toBeUndefined();
});

test("progress begins and ends around a configuration that is slow to read", async () => {
  const slow = '//- build/conf/local.conf +\nSLOW := "${@sum(1 for _ in range(5_000_000))}"';
  const { root, at } = writeFixture(slow);
  const editor = await startEditor(root, { capabilities: { window: { workDoneProgress: true } } });
  onTestFinished(() => editor.close());
  const kinds: string[] = [];
  editor.connection.onUnhandledProgress(({ value }) => kinds.push(value.kind));
  await editor.open(at(HELLO));
  await expect.poll(() => kinds, { timeout: 60_000 }).toEqual(["begin", "end"]);
});

test("the link in a hover leads to a full view that follows edits", async () => {
  const { editor, file, ask } = await open();
  const [, query] = /\(command:bitbakeLens\.showFullView\?(.*?)\)/.exec(await editor.hover(file, "DEPENDS"))!;
  const [subject] = JSON.parse(decodeURIComponent(query));
  await editor.edit(file, `DEPENDS:append = " new"\n${editor.text(file)}`);
  const { text, links } = await ask("fullView", subject);
  expect(text).toContain("    zlib sh new\n");
  expect(text).toContain("in:  new sh zlib\n    out: lib32-new lib32-sh lib32-zlib");
  const link = links.find(({ start, end }) => text.slice(start, end) === "hello_1.0.bb:5");
  expect(link.target).toBe(`${editor.uri(file)}#L5`);
  expect(editor.notifications.map(({ method }) => method)).toContain("bitbakeLens/changed");
});

test("the variant, the machine and the build can be switched, and no file changes", async () => {
  const text = `
    //- second/conf/bblayers.conf
    BBPATH = "\${TOPDIR}"
    BBLAYERS = "\${TOPDIR}/../meta-core \${TOPDIR}/../meta-demo"
    //- second/conf/local.conf
    MACHINE = "demoarm"
  `;
  const { at, ask, labels, read } = await open(HELLO, { text });
  const before = fs.readFileSync(at("build/conf/local.conf"), "utf8");
  await ask("switch", { what: "build", value: at("build") });
  expect(await labels("variant")).toEqual(["target", "native", "lib32"]);
  await ask("switch", { what: "variant", value: "multilib:lib32" });
  expect(await read("DEPENDS")).toMatch(/^DEPENDS in lib32-hello \(lib32\).*\n+lib32-sh lib32-zlib/);

  expect(await labels("machine")).toEqual(["demo64", "demoarm"]);
  await ask("switch", { what: "machine", value: "demoarm" });
  expect(await ask("status")).toMatchObject({
    machine: { value: "demoarm", tried: true },
    variant: { label: "lib32" },
  });
  expect(await read("{D}")).toContain("/work/arm/");
  await ask("switch", { what: "machine" });
  expect((await ask("status")).machine).toEqual({ value: "demo64", tried: false });

  expect((await labels("build")).sort()).toEqual(["build", "second"]);
  await ask("switch", { what: "build", value: at("second") });
  expect(await ask("status")).toMatchObject({ buildDir: at("second"), machine: { value: "demoarm", tried: false } });
  expect(fs.readFileSync(at("build/conf/local.conf"), "utf8")).toBe(before);
});

test("a class is evaluated through the recipe and multiconfig that the user picks", async () => {
  const text = `
    inherit greeting
    //- build/conf/local.conf +
    BBMULTICONFIG = "small"
    include conf/multiconfig/\${BB_CURRENT_MC}.conf
    //- build/conf/multiconfig/small.conf
    MACHINE = "demoarm"
  `;
  const { at, ask, labels, read } = await open("meta-core/classes/greeting.bbclass", { text });
  expect((await labels("recipe")).sort()).toEqual(["hello_1.0.bb", "x_1.0.bb"]);
  await ask("switch", { what: "recipe", value: at("meta-demo/recipes/x/x_1.0.bb") });
  expect(await labels("multiconfig")).toEqual(["default", "small"]);
  await ask("switch", { what: "multiconfig", value: "small" });
  expect(await read("DEPENDS")).toMatch(/^DEPENDS in x \(target\) of multiconfig small/);
  expect((await ask("status")).machine.value).toBe("demoarm");
});

test("the views list the files read, the Python run and a variant's values", async () => {
  const { editor, file, ask } = await open();
  const [configuration, recipe] = await ask("includeTree");
  expect(configuration.children.map(({ label }) => label)).toContain("bitbake.conf");
  expect(recipe.children).toMatchObject([
    { label: "hello.inc", description: "hello_1.0.bb:1", from: { file: editor.uri(file), line: 1 } },
    { label: "greeting.bbclass", description: "hello_1.0.bb:2" },
  ]);
  await ask("switch", { what: "variant", value: "multilib:lib32" });
  expect(await ask("runTree")).toMatchObject([
    { label: "multilib_rename_recipe", description: "RecipePreFinalise · MLPREFIX, PN, OVERRIDES, baselib" },
    { label: "multilib_rename_packages" },
    { label: "hello_1.0.bb:11", children: [{ label: 'appendVar(SUMMARY, " politely")', target: { line: 13 } }] },
  ]);
  expect(await ask("variantListing", { variant: "native" })).toContain('\nDEPENDS = "zlib-native sh-native"\n');
});
