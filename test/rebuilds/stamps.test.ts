// Comparing with stamps: those of a real BitBake of each release, and ones that are missing, damaged or mixed.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { inputsOf } from "../../server/src/queries/rebuilds/differences";
import { rebuilds } from "../../server/src/queries/rebuilds/rebuilds";
import { takeSnapshot } from "../../server/src/queries/rebuilds/snapshot";
import { signatures } from "../../server/src/queries/signatures";
import type { Workspace } from "../../server/src/workspace/workspace";
import { choosePython, runCommand } from "../bench/bitbake.mjs";
import { SMALL_BUILD } from "../conformance/small-build.mjs";
import { release } from "../support/corpus";
import { fixture, RECIPE } from "../support/fixture";
import { finish, project } from "./support";

function compare(workspace: Workspace, target = "x") {
  workspace.refresh();
  const found = finish(rebuilds(workspace, { targets: [target], earlier: new Map() }));
  return { ...found, tasks: found.rebuilds.map(({ task }) => task), said: found.warnings.join("\n") };
}

let clock = Date.now() / 1000 - 1000;

/** Leaves sigdata as BitBake does, in one uncompressed block of zstd. Gives the files, by task. */
function record(workspace: Workspace, target: string) {
  workspace.refresh();
  const { tasks } = takeSnapshot(workspace, { targets: [target], taints: true });
  const files = tasks.map((task) => {
    const inputs = [...inputsOf(task).values()];
    const json = JSON.stringify({
      basehash: task.baseHash,
      varvals: Object.fromEntries(inputs.map(({ name, value }) => [name, value])),
      gendeps: Object.fromEntries(inputs.map(({ name, needs }) => [name, { _set_object: needs }])),
      file_checksum_values: [],
      runtaskhashes: Object.fromEntries(task.waitsFor.map(({ id, hash }) => [id.replace(".", ":"), hash])),
    });
    const head = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x58, 0, 0, 0]);
    head.writeUIntLE(Buffer.byteLength(json) * 8 + 1, 6, 3);
    const file = `${task.recipe.stamp}.${task.name}.sigdata.${task.hash}`;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, Buffer.concat([head, Buffer.from(json)]));
    fs.utimesSync(file, ++clock, clock);
    return [task.name, file];
  });
  return Object.fromEntries(files);
}

test("missing, damaged and mixed stamps are told", () => {
  const { workspace, at, replace } = project(`
    A = "1"
    do_configure() {
        echo \${A}
    }
    //- build/conf/local.conf +
    STAMP = "\${TMPDIR}/stamps/\${TARGET_ARCH}/\${PN}/\${PV}"
  `);
  expect(() => compare(workspace)).toThrow(/no stamps.*bitbake -S none x.*--since HEAD/s);
  record(workspace, "x:do_compile");
  expect(compare(workspace)).toMatchObject({
    tasks: ["do_install", "do_build"],
    said: expect.stringContaining("Missing stamps"),
  });

  const first = record(workspace, "x");
  // The hashes above it vouch for a task that has no stamp.
  fs.rmSync(first.do_fetch);
  expect(compare(workspace).tasks).toEqual([]);
  replace(RECIPE, '"1"', '"2"');
  expect(compare(workspace).causes).toMatchObject([{ file: at(RECIPE), line: 1, changes: [{ old: "1", new: "2" }] }]);

  record(workspace, "x:do_configure");
  const mixed = compare(workspace);
  expect(mixed.rebuilds[0]).toMatchObject({ task: "do_compile", changes: [{ kind: "stale", name: "x.do_configure" }] });
  expect(mixed.said).toContain("Mixed stamps: they come from several builds");

  const second = record(workspace, "x");
  fs.truncateSync(second.do_configure, 30);
  expect(compare(workspace)).toMatchObject({ tasks: [], said: expect.stringContaining("Damaged stamps: 1 file") });
  replace(RECIPE, '"2"', '"3"');
  expect(compare(workspace).rebuilds[0]).toMatchObject({ task: "do_configure", changes: [{ kind: "record" }] });
});

test("with nothing but the stamps, an option that was turned off leads to the list that had it", () => {
  const { workspace, replace } = project(`
    OPTIONS = "ssl"
    OPTIONS[ssl] = "--with-ssl,--without-ssl"
    python () {
        on, off = d.getVarFlag("OPTIONS", "ssl").split(",")
        d.setVar("SWITCHES", on if "ssl" in d.getVar("OPTIONS") else off)
    }
    SWITCHES = ""
    do_configure() {
        configure \${SWITCHES}
    }
    //- build/conf/local.conf +
    STAMP = "\${TMPDIR}/stamps/\${TARGET_ARCH}/\${PN}/\${PV}"
  `);
  record(workspace, "x");
  replace(RECIPE, '"ssl"', '""');
  expect(compare(workspace).causes).toMatchObject([{ line: 1, changes: [{ name: "SWITCHES", new: "--without-ssl" }] }]);
});

describe.each(["wrynose", "scarthgap", "kirkstone", "dunfell"])("with the real BitBake of %s", (name) => {
  const folder = release(name);
  test.skipIf(!folder)("the hashes are its own, and its stamps give the cause", () => {
    const { root, at, write, workspace } = fixture("", { bare: true });
    const recipe = (word: string) =>
      `PN = "top"\nDEPENDS = "b a"\ndo_build[deptask] = "do_build"\nWORD = "${word}"\ndo_build() {\n    echo \${WORD}\n}\n` +
      `do_build[file-checksums] = "${at("layer/z/one")}:True ${at("layer/a/two")}:True ${at("layer/tree")}:True"\n`;
    const files = {
      ...SMALL_BUILD,
      "layer/conf/bitbake.conf":
        `${SMALL_BUILD["layer/conf/bitbake.conf"]}BB_SIGNATURE_HANDLER = "basichash"\nSTAMP = "\${TMPDIR}/stamps/\${PN}/1"\n` +
        'BB_SIGNATURE_EXCLUDE_FLAGS = "deps task file-checksums filename lineno func export"\n' +
        'BB_BASEHASH_IGNORE_VARS = "HOME LOGNAME PATH PWD SHELL TERM USER LC_ALL BBSERVER BB_TASKHASH"\n' +
        (name === "dunfell" ? 'BB_HASHBASE_WHITELIST = "${BB_BASEHASH_IGNORE_VARS}"\n' : ""),
      "layer/classes/base.bbclass": "addtask build\ndo_build() {\n    echo ${PN}\n}\n",
      "layer/recipes/top/top.bb": recipe("old"),
      "layer/recipes/z/a.bb": 'PN = "a"\n',
      "layer/recipes/y/b.bb": 'PN = "b"\n',
      ...Object.fromEntries(
        ["z/one", "a/two", "tree/inner/three", "tree/.git/four"].map((file) => [`layer/${file}`, file]),
      ),
    };
    for (const [file, text] of Object.entries(files)) write(file, text);
    fs.symlinkSync(`${folder}/bitbake`, at("bitbake"));
    fs.chmodSync(path.dirname(root), 0o755);
    choosePython(at("bitbake"));
    runCommand(at("build"), at("bitbake"), ["-S", "none", "top"]);

    const { rows } = signatures(workspace, { targets: ["top"] });
    const stamps = rows.flatMap(({ recipe }) => fs.readdirSync(at(`build/tmp/stamps/${recipe}`)));
    expect(rows.map(({ taskhash }) => `1.do_build.sigdata.${taskhash}`)).toEqual(stamps);
    write("layer/recipes/top/top.bb", recipe("new"));
    expect(compare(workspace, "top").rebuilds).toMatchObject([
      { recipe: "top", changes: [{ name: "WORD", old: "old", new: "new", line: 4 }] },
    ]);
  });
});
