// Hovers on the real builds.
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { wordsOf } from "../../server/src/datastore/model";
import { historyOf } from "../../server/src/analysis/history";
import { findVariant } from "../../server/src/analysis/find-recipe";
import { wordOrigins } from "../../server/src/analysis/word-origins";
import { defaultSettings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";
import { release } from "../support/corpus";
import { section } from "../support/hover";
import { startEditor } from "../support/lsp-client.mjs";
import { asRead } from "../support/markdown.mjs";

const wrynose = release("wrynose");
const scarthgap = release("scarthgap");

/** Opens busybox with more text, unsaved. */
async function openBusybox(root: string, added: string) {
  const folder = `${root}/openembedded-core/meta/recipes-core/busybox`;
  const file = `${folder}/${fs.readdirSync(folder).find((name) => /^busybox_.*\.bb$/.test(name))}`;
  const editor = await startEditor(root);
  onTestFinished(() => editor.close());
  await editor.open(file, fs.readFileSync(file, "utf8") + added);
  return { editor, file, read: async (where: string) => asRead(await editor.hover(file, where)) };
}

test.skipIf(!wrynose)("busybox's WORKDIR is BitBake's, and an unsaved edit with inline Python changes it", async () => {
  const { editor, file, read } = await openBusybox(wrynose!, 'A = "${WORKDIR} ${DISTRO_FEATURES}"\n');
  const work = `${wrynose}/build/tmp/work/x86-64-v3-oe-linux/busybox`;
  expect(await editor.hover(file, "{WORKDIR")).toContain(`\n${work}/1.37.0\n`);
  const x11 = /x11[^←]*← (\S+):(\d+)/.exec(section(await read("{DISTRO_FEATURES"), "Words").join("\n"))!;
  const lines = fs.readFileSync(`${wrynose}/openembedded-core/meta/conf/distro/include/${x11[1]}`, "utf8").split("\n");
  expect(lines[Number(x11[2]) - 1]).toContain(" x11 ");
  await editor.edit(file, `${editor.text(file)}PV = "\${@6 * 7}"\n`);
  expect(await editor.hover(file, "{WORKDIR")).toContain(`\n${work}/42\n`);
});

test.skipIf(!wrynose)("a mismatch that is typed into busybox is its only warning", async () => {
  const { editor, file } = await openBusybox(wrynose!, "");
  expect(await editor.diagnostics(file)).toEqual([]);
  await editor.edit(file, `${editor.text(file)}PACKAGES += "busybox-bar"\nLICENSE:\${PN}-bar = "GPL-2.0-only"\n`);
  expect(await editor.diagnostics(file)).toMatchObject([{ code: "package-name-mismatch" }]);
});

const FOUR_WAYS = 'DEPENDS:append:libc-musl = " argp"\npython () {\n    d.appendVar("DEPENDS", " zlib")\n}\n';

test.skipIf(!wrynose)("one hover names every place of DEPENDS, the lib32 value and its filter", async () => {
  const { read } = await openBusybox(wrynose!, FOUR_WAYS);
  const text = await read("DEPENDS:append:libc-musl");
  const history = section(text, "History").join("\n");
  expect(history).toMatch(/^busybox\.inc:\d+ \+= "kern-tools-native/m);
  expect(history).toMatch(/^update-rc\.d\.bbclass:\d+ :append:class-target/m);
  expect(history).toMatch(/^busybox_\S+:\d+ ~~:append:libc-musl.* libc-musl is not active/m);
  expect(history).toMatch(/^busybox_\S+:\d+ appendVar\(" zlib"\)/m);
  expect(section(text, "Other variants")).toEqual([
    expect.stringMatching(/^lib32: .*lib32-zlib.*\n.*suffix_filter_deps/),
  ]);
});

test.skipIf(!scarthgap)("the _NONML wrapper is a step of the lib32 variant's chain", async () => {
  const { read } = await openBusybox(scarthgap!, FOUR_WAYS);
  const [lib32] = section(await read("DEPENDS:append:libc-musl"), "Other variants");
  // The wrapper, unlike a filter, does not reach what an anonymous function appends later.
  expect(lib32).toMatch(/^lib32: .*virtual\/lib32-crypt.* zlib\n.*get_depends.* over DEPENDS_NONML/);
});

for (const name of ["wrynose", "scarthgap", "dunfell"]) {
  const root = release(name);
  test.skipIf(!root)(`on ${name}, every word has an origin and every idle line a reason`, () => {
    const workspace = new Workspace(root!, defaultSettings());
    const faults = workspace.run(() =>
      ["lib32-busybox", "zlib-native", "systemd", "core-image-minimal"].flatMap((recipe) => {
        const { store } = findVariant(workspace, recipe, undefined);
        return store.keys().flatMap((key) => {
          const { value, unknown } = store.read(key);
          if (unknown || key.startsWith("_") || store.isFunction(key)) return [];
          const traced = wordOrigins(store, key).words.map(({ word }) => word);
          return [
            ...(traced.join(" ") === wordsOf(value).join(" ") ? [] : [`${recipe}: the words of ${key}`]),
            ...(historyOf(store, key).some(({ idle }) => idle?.why === "unused")
              ? [`${recipe}: the history of ${key}`]
              : []),
          ];
        });
      }),
    );
    expect(faults).toEqual([]);
  });
}
