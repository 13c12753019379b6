// Task hashes: which dependencies count, what is not known, and what is evaluated again.
import { createHash } from "node:crypto";
import path from "node:path";
import { expect, test } from "vitest";
import { unsignedRecipes } from "../../server/src/queries/rebuilds/snapshot";
import { signatures } from "../../server/src/queries/signatures";
import { signatureStore } from "../../server/src/workspace/signatures/signature-store";
import { Workspace } from "../../server/src/workspace/workspace";
import { RECIPE } from "../support/fixture";
import { project } from "./support";

const QUESTION = { targets: ["x"] };
const rowsOf = (workspace: Workspace) =>
  Object.fromEntries(signatures(workspace, QUESTION).rows.map((row) => [`${row.recipe}.${row.task}`, row]));
const sum = (kind: string, text: string) => createHash(kind).update(text).digest("hex");

/** The layer's own generator, with these members. */
const generator = (members: string) => `
  //- meta-core/lib/example/__init__.py +
  import bb.siggen
  class Mine(bb.siggen.SignatureGeneratorBasic):
      name = "mine"
      ${members}
  bb.siggen.Mine = Mine
  //- build/conf/local.conf +
  BB_SIGNATURE_HANDLER = "mine"
`;

test("a hash holds the base hash, the dependencies that the layer's filter keeps, the files and the taint", () => {
  const { workspace } = project(`
  DEPENDS = "zlib sh"
  STAMP = "\${TOPDIR}/stamp"
  do_configure[file-checksums] = "\${THISDIR}/*.cfg:True"
  //- meta-demo/recipes/x/a.cfg
  A=1
  //- build/stamp.do_configure.taint
  forced${generator('def rundep_check(self, file, recipe, task, edge, other, caches): return other != "sh"')}`);
  const rows = rowsOf(workspace);
  const { basehash, taskhash } = rows["x.do_configure"];
  const awaited = `${rows["x.do_fetch"].taskhash}${rows["zlib.do_install"].taskhash}`;
  expect(taskhash).toBe(sum("sha256", `${basehash}${awaited}${sum("md5", "A=1\n")}forced\n`));
});

test.each([
  ['do_configure[nostamp] = "1"', "nostamp", true],
  ["do_configure() {\n    echo ${@os.system('date')}\n}", "the output of a command (date)", false],
  ['python () {\n    d.setVar("DATA", {"a": {"b", "c"}})\n}\ndo_configure[vardeps] = "DATA"', "Python object", false],
  [
    "do_configure() {\n    echo ${TIME}\n}\n//- build/conf/local.conf +\nTIME := \"${@time.strftime('%H%M%S')}\"",
    "TIME holds the time at which BitBake starts",
    false,
  ],
])("is null, with the reason, after %s", (text, reason, hasBase) => {
  const rows = rowsOf(project(`${text}\n`).workspace);
  expect(rows["x.do_fetch"].taskhash).toMatch(/^\w{64}$/);
  expect(rows["x.do_configure"]).toMatchObject({ taskhash: null, reason: expect.stringContaining(reason) });
  expect(rows["x.do_configure"].basehash !== null).toBe(hasBase);
  expect(rows["x.do_build"]).toMatchObject({ basehash: expect.any(String), taskhash: null });
  expect(rows["x.do_build"].reason).toContain("it follows from x.do_configure");
});

test.each([`{'b': [1, None, (2.5, True)], 'a': "it's"}`, `["it's", 'a\\\\b']`])(
  "%s is hashed as Python prints it",
  (text) => {
    const hashOf = (value: string) =>
      rowsOf(project(`python () {\n    d.setVar("DATA", ${value})\n}\ndo_fetch[vardeps] = "DATA"\n`).workspace)[
        "x.do_fetch"
      ].basehash;
    expect(hashOf(text)).toMatch(/^\w{64}$/);
    expect(hashOf(text)).toBe(hashOf(`r"""${text}"""`));
  },
);

test("above a task that a hash server may know, hashes are null", () => {
  const { workspace, write, replace } = project(`
  addtask compile_setscene${generator("def report_unihash(self): pass")}
  BB_HASHSERVE = "auto"
  CACHE = "\${TOPDIR}/cache"`);
  const known = () => (workspace.refresh(), rowsOf(workspace));
  const { taskhash } = known()["x.do_compile"];
  expect(known()["x.do_build"].taskhash).not.toBeNull();
  write("build/cache/hashserv.db", `method${taskhash}${"e".repeat(64)}`);
  expect(known()["x.do_compile"].taskhash).toBe(taskhash);
  expect(known()["x.do_install"]).toMatchObject({ taskhash: null, reason: expect.stringContaining("hash server") });
  write("build/cache/hashserv.db", "");
  replace("build/conf/local.conf", '"auto"', '"server.example.com:8686"');
  expect(known()["x.do_install"].taskhash).toBeNull();
});

test("only the edited recipe is evaluated again, and the cache holds until a file that was read changes", () => {
  const { workspace, root, at, write } = project(`
    DEPENDS = "zlib"
    do_compile() {
        echo \${@open(d.getVar('TOPDIR') + '/name').read()}
    }
    TMPDIR = "\${TOPDIR}/tmp"
    python () {
        d.setVarFlag("do_fetch", "vardepvalue", str(os.path.exists(d.expand("\${TMPDIR}/mark"))))
    }
    //- build/name
    one
  `);
  const before = rowsOf(workspace);
  signatureStore(workspace).save();
  const unsigned = () =>
    unsignedRecipes(new Workspace(root, workspace.settings), QUESTION).map((each) => path.resolve(each.path));
  expect(unsigned()).toEqual([]);
  write("build/tmp/mark", "");
  expect(unsigned()).toEqual([at(RECIPE)]);

  const evaluated = new Set<string>();
  workspace.onEvaluate = (what) => evaluated.add(path.basename(what));
  workspace.edit(at("meta-core/recipes/zlib/zlib_1.3.bb"), "do_install() {\n    echo\n}\n");
  expect(rowsOf(workspace)["x.do_build"].taskhash).not.toBe(before["x.do_build"].taskhash);
  expect([...evaluated]).toEqual(["zlib_1.3.bb"]);
});
