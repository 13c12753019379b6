import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lineOf } from "../../server/src/datastore/model";
import { recipeValues } from "../../server/src/queries/env";
import { defaultSettings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";
import { release } from "../support/corpus";
import { fixture, RECIPE } from "../support/fixture";

const DESCRIBE = 'def describe():\n    return os.popen("git describe").read()\n';

test("a value that needed a process is not known, nor is any computed from it", () => {
  const { store } = fixture(
    `${DESCRIBE}A = "\${@describe()}"\nB = "v\${A}"\nC := "\${B}"\nD = "\${@len(d.getVar('C'))}"\nE = "plain"\nF[f] := "\${A}"\nG = "x"\nG:remove = "\${A}"\n` +
      'python () {\n    d.setVar("EARLY", "1")\n    d.setVar("LATE", str(len(d.getVar("A"))))\n}',
  ).variant();
  const unknown = ["A", "B", "C", "D", "E", "G", "EARLY", "LATE"].filter((name) => store.read(name).unknown);
  expect(unknown).toEqual(["A", "B", "C", "D", "G", "LATE"]);
  expect(store.read("F", "f").unknown!.reason).toBe("it needs the output of a command (git describe)");
  expect(lineOf(store.read("D").unknown!.place!)).toBe(2);
});

test("a later assignment makes it known again", () => {
  const { store } = fixture(`${DESCRIBE}A := "\${@describe()}"\nA = "fixed"`).variant();
  expect(store.read("A")).toEqual({ value: "fixed", unknown: undefined });
});

test("no problem rests on it, but code that it stops is told of", () => {
  const { problems, skip, runs } = fixture(
    `${DESCRIBE}V := "\${@describe()}"\nrequire version-\${V}.inc\ninherit x\${V}\n` +
      'python () {\n    import subprocess\n    subprocess.check_output(["git", "log"])\n}\n' +
      'python () {\n    if not d.getVar("V"):\n        bb.warn("no version")\n        raise bb.parse.SkipRecipe("no version")\n}',
  ).variant();
  expect([problems.map(({ code }) => code), skip]).toEqual([["not-evaluated", "not-evaluated"], undefined]);
  expect(runs[0].stoppedBy).toBe("it needs the output of a command (git log)");
});

test("env names what is not known", () => {
  const { workspace, at } = fixture(`${DESCRIBE}A = "\${@describe()}"\nB = "\${@__import__('socket').socket()}"`);
  const [{ unknown, variables }] = recipeValues(workspace, { file: at(RECIPE) }).variants;
  expect(unknown).toEqual({
    A: "it needs the output of a command (git describe)",
    B: "it needs the network (a connection)",
  });
  expect(variables.B).toBeNull();
});

test("with Python off, what it would compute is not known, and nothing runs", () => {
  const { store, runs, problems } = fixture(
    'A = "plain"\nB = "${A} ${@1 + 1}"\ninherit ${@"a b"[0]} greeting\npython () {\n    d.setVar("A", "changed")\n}',
    { pythonOff: "not trusted" },
  ).variant();
  expect([store.read("A"), store.read("B").unknown!.reason]).toEqual([
    { value: "plain", unknown: undefined },
    "not trusted",
  ]);
  expect([store.text("DEPENDS"), runs[0].stoppedBy, problems]).toEqual(["sh", "not trusted", []]);
});

test.for(["wrynose", "dunfell"])("AUTOREV on %s leaves the revision unknown and the rest known", (name, { skip }) => {
  const root = release(name) ?? skip();
  const workspace = new Workspace(root, defaultSettings());
  const file = path.join(fs.realpathSync(root), "openembedded-core/meta/recipes-core/busybox/floating_git.bb");
  workspace.edit(
    file,
    'LICENSE = "MIT"\nSRC_URI = "git://example.com/f.git;protocol=https;branch=main"\nSRCREV = "${AUTOREV}"\n' +
      'REV = "${@bb.fetch2.get_srcrev(d)}"\nSHORT = "${@d.getVar(\'REV\')[-3:]}"\nPACKAGECONFIG = "z"\nPACKAGECONFIG[z] = "--z,,zlib"\n',
  );
  const { store, problems } = workspace.run(() => workspace.build().recipe(file).base());
  expect(store.read("SHORT").unknown!.reason).toBe("it needs the newest revision of git://example.com/f.git");
  expect(["DEPENDS", "PACKAGES", "PACKAGECONFIG_CONFARGS"].filter((key) => store.read(key).unknown)).toEqual([]);
  expect([store.words("DEPENDS").includes("zlib"), problems]).toEqual([true, []]);
});

test("each variant's d is one object of its own, since the fetcher caches by its identity", () => {
  const { value } = fixture(`
    BBCLASSEXTEND = "native"
    MARK = "\${@setattr(d, 'mark', d.createCopy().getVar('PN')) or id(d)}"
    SEEN = "\${@getattr(d, 'mark', d.createCopy() is None)}"
  `);
  expect(value("MARK")).not.toBe(value("MARK", "native"));
  expect([value("SEEN"), value("SEEN", "native")]).toEqual(["x", "x-native"]);
});
