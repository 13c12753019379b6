// What an edit rebuilds, and which line is named for it.
import fs from "node:fs";
import { expect, test } from "vitest";
import { markdownReport, textReport } from "../../server/src/queries/rebuilds/reports";
import { RECIPE } from "../support/fixture";
import { commitAll, git, project } from "./support";

const LIBRARY = "meta-demo/recipes/more/lib_1.0.bb";
const FILES = `
  DEPENDS = "lib"
  MODE = "fast"
  FLAGS = "-a \\
           -b \\
           -c"
  python () {
      d.setVar("SWITCH", "--" + d.getVar("MODE"))
  }
  do_compile() {
      cc \${FLAGS} \${SWITCH}
      strip \${@bb.utils.contains('DISTRO_FEATURES', 'tiny', '-s', '', d)}
  }
  //- ${LIBRARY}
  do_fetch[file-checksums] = "\${THISDIR}/files/fix.patch:True \${THISDIR}/files/tree:True \${THISDIR}/no:False"
  do_install() {
      install lib
  }
  //- meta-demo/recipes/more/files/fix.patch
  one
  two
  //- meta-demo/recipes/more/files/tree/a.c
  int a;
`;
const FROM_COMPILE = ["x.do_build", "x.do_compile", "x.do_install"];

test("names the tasks and the line, for each kind of edit", async () => {
  const { root, at, write, replace, uncommitted } = project(FILES);
  const after = async (edit: () => void) => (commitAll(root), edit(), uncommitted());

  const comment = await after(() => replace(RECIPE, "MODE =", "# Why.\nMODE ="));
  expect([comment.ids, comment.causes]).toEqual([[], []]);

  const word = await after(() => replace(RECIPE, "-b", "-B"));
  expect([word.ids, word.places]).toEqual([FROM_COMPILE, ["x_1.0.bb:5"]]);
  expect(word.rebuilds[0].changes).toMatchObject([
    {
      name: "FLAGS",
      old: expect.stringContaining("-b"),
      new: expect.stringContaining("-B"),
      file: at(RECIPE),
      line: 5,
    },
  ]);
  expect(word.rebuilds[1]).toEqual({ recipe: "x", task: "do_install", changes: [], after: ["x.do_compile"] });

  const computed = await after(() => replace(RECIPE, "fast", "slow"));
  expect(computed.causes).toMatchObject([
    { line: 3, changes: [{ name: "SWITCH", new: "--slow", through: { line: 8 } }] },
  ]);

  const tested = await after(() =>
    fs.appendFileSync(at("build/conf/local.conf"), 'DISTRO_FEATURES:append = " tiny"\n'),
  );
  expect([tested.ids, tested.places]).toEqual([FROM_COMPILE, ["local.conf:7"]]);
  expect((await after(() => replace("build/conf/local.conf", " tiny", " tiny other"))).ids).toEqual([]);

  const below = await after(() => replace(LIBRARY, "install lib", "install lib\n    echo ${MORE}"));
  expect(below.ids).toEqual(["lib.do_install", ...FROM_COMPILE, "x.do_configure"].sort());
  expect(below.causes).toMatchObject([{ line: 4, tasks: 5, recipes: 2, changes: [{ name: "do_install" }] }]);

  const patch = await after(() => replace("meta-demo/recipes/more/files/fix.patch", "two", "2"));
  expect([patch.places, patch.causes[0].direct]).toEqual([["fix.patch:2"], ["lib.do_fetch"]]);
  const moved = await after(() => git(at("meta-demo/recipes/more/files/tree"), "mv", "a.c", "b.c"));
  expect(moved.rebuilds[0].changes.map(({ name }) => name)).toEqual(["./a.c", "./b.c"]);

  const append = "meta-demo/recipes/x/x_%.bbappend";
  const pulled = await after(() => write(append, '# More.\nDEPENDS += "zlib"\n'));
  expect([pulled.places, pulled.recipes]).toEqual([["x_%.bbappend:2"], 2]);
  const dropped = await after(() => fs.rmSync(at(append)));
  expect(dropped.causes).toMatchObject([{ file: at(append), changes: [{ old: "zlib.do_install", new: null }] }]);
}, 120_000);

test("the reports lead with the cause, and keep text from metadata out of the markup", async () => {
  const { root, replace, uncommitted } = project(FILES);
  commitAll(root);
  replace(RECIPE, "    cc ", "    echo ``` <b>\x1b\n    cc ");
  const found = await uncommitted();
  const options = { targets: ["x"], since: "HEAD", shorten: (file: string) => file.slice(root.length + 1) };
  expect(textReport(found, options)).toMatchInlineSnapshot(`
    "Since HEAD, x rebuilds 3 tasks in 1 recipe, of 9 tasks in all, for 1 cause.

    meta-demo/recipes/x/x_1.0.bb:10: 3 tasks in 1 recipe
      do_compile changed
        + echo \`\`\` <b>\\x1b
      It starts at x.do_compile.

    This build has no hash equivalence, so nothing cuts the rebuild short.

    The tasks. A * marks one with a cause of its own:
      x: do_compile* do_install do_build
    "
  `);
  expect(markdownReport(found, options)).toContain("#### `meta-demo/recipes/x/x_1.0.bb:10`: 3 tasks in 1 recipe");
  expect(markdownReport(found, options)).toContain("````diff\n+ echo ``` <b>\\x1b\n````");
});

test("a value that is not known is no cause, and the tasks that hold it are said to be in doubt", async () => {
  const { root, replace, uncommitted } = project(`
    OUTPUT := "\${@os.system('date')}"
    A = "1"
    do_configure() {
        echo \${OUTPUT}
    }
    do_install() {
        echo \${A}
    }
  `);
  commitAll(root);
  replace(RECIPE, '"1"', '"2"');
  const { ids, warnings } = await uncommitted();
  expect(ids).toEqual(["x.do_build", "x.do_install"]);
  expect(warnings.join()).toMatch(/x\.do_configure may rebuild too.*output of a command \(date\)/);
});
