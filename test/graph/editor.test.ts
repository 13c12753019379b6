// Hovers, definitions, completions, findings and the picture that rest on providers and tasks.
import { expect, test } from "vitest";
import { drawTasks } from "../../client/src/task-drawing";
import { findings } from "../../server/src/diagnostics/check";
import { completion } from "../../server/src/ide/completion/completion";
import { definition } from "../../server/src/ide/definition";
import { hover } from "../../server/src/ide/hover/hover";
import { taskPicture } from "../../server/src/ide/task-picture";
import { fixture, RECIPE } from "../support/fixture";
import { indexed, LOCAL, recipe } from "./support";

/** Without links' targets and escapes. */
function hovered({ workspace, cursor }) {
  const { markdown } = workspace.run(() => hover(workspace, cursor));
  return markdown.replace(/(?<!\\)\[((?:\\.|[^\]])*)\]\(\0[^)]*\)/g, "$1").replace(/\\(.)/g, "$1");
}

function found({ workspace, at }, code: string, file = RECIPE) {
  return workspace.run(() => {
    const steps = findings(workspace, { file: at(file) });
    for (let step = steps.next(); ; step = steps.next())
      if (step.done) return step.value.filter((finding) => finding.code === code);
  });
}

const PLACED = `
  //- meta-core/classes/last.bbclass
  addtask last
  python () {
      before = sorted(bb.build.preceedtask("do_build", True, d))
      bb.build.addtask("do_last", "do_build", " ".join(before), d)
  }
  //- ${RECIPE}
  inherit last
  addtask docs before do_build
  addtask old before do_last
  deltask old
  do_build[recrdeptask] = "do_deploy"
  do_last[deptask] = "do_fetch"
  do_la$0st() {
      :
  }
`;

test("a task's hover has each edge with the line that made it", () => {
  const text = hovered(fixture(PLACED));
  expect(text).toContain("- `do_docs` · last.bbclass:4\n- `do_install` · last.bbclass:4");
  expect(text).toContain("- ~~`do_deploy`~~ · last.bbclass:4, ignored: there is no such task");
  expect(text).toContain("- ~~`do_old`~~ · x_1.0.bb:3, removed by x_1.0.bb:4");
  expect(text).toContain("**Runs before**\n- `do_build` · last.bbclass:4");
  expect(text).toContain("`do_fetch` of each build dependency (`deptask`) · x_1.0.bb:6");
  expect(hovered(fixture("addtask a after do_fe$0tch\ndeltask fetch"))).toContain("deleted by x_1.0.bb:2");
  expect(hovered(fixture(PLACED, { pythonOff: "it is off" }))).toContain("Python would make are not known: it is off");
});

test("the picture has the edges, and leads to a task's real body", () => {
  const { workspace, at } = fixture(`${PLACED}addtask <img/src="x"> after do_fetch\n`);
  const picture = workspace.run(() => taskPicture(workspace, { file: at(RECIPE) }));
  expect(picture.edges).toContainEqual({
    earlier: "do_docs",
    later: "do_last",
    madeAt: "last.bbclass:4",
    inCycle: false,
  });
  const where = (name: string) => picture.tasks.find((task) => task.name === name).definition;
  expect(where("do_compile")).toMatchObject({
    file: at("meta-core/classes/base.bbclass"),
    range: { start: { line: 1 } },
  });
  expect(where("do_docs")).toMatchObject({ file: at(RECIPE), range: { start: { line: 2 } } });
  expect(drawTasks(picture)).toContain(">do_&#60;img/src=&#34;x&#34;&#62;</text>");
  expect(drawTasks(picture)).not.toContain("<img");
});

test("a dependency's hover and definition lead to the chosen provider", () => {
  const made = indexed(`
    DEPENDS = "virtual/g$0l"
    ${recipe("a_1")}
    PROVIDES = "virtual/gl"
    ${recipe("b_1")}
    PROVIDES = "virtual/gl"
    SUMMARY = "[Draws](command:x) <b>"
    ${LOCAL}
    PREFERRED_PROVIDER_virtual/gl = "b"
  `);
  const { workspace, cursor, at } = made;
  expect(hovered(made)).toContain("`virtual/gl` is provided by b_1.bb, through `PROVIDES`.");
  expect(hovered(made)).toContain("Chosen by `PREFERRED_PROVIDER_virtual/gl`.\n\nAlso offered by a_1.bb");
  expect(hover(workspace, cursor).markdown).toContain("\\[Draws\\]\\(command\\:x\\) \\<b\\>");
  expect(definition(workspace, cursor)).toMatchObject([{ file: at("meta-demo/recipes/more/b_1.bb") }]);
});

test("a variant's dependency is looked up under the name that it gets there", () => {
  const made = indexed(`DEPENDS = "zl$0ib"`);
  made.workspace.choose({ recipes: {}, variants: { [made.at(RECIPE)]: "multilib:lib32" } });
  expect(hovered(made)).toContain("`lib32-zlib` is provided by zlib_1.3.bb as `lib32-zlib`");
});

test("completion offers recipes for DEPENDS and packages for IMAGE_INSTALL", () => {
  const labels = (text: string) => {
    const { workspace, cursor } = indexed(text);
    return workspace.run(() => completion(workspace, cursor)).suggestions.map(({ label }) => label);
  };
  const recipes = labels(`DEPENDS = "z$0"`);
  expect(["zlib", "zlib-dev", "lib32-zlib"].filter((name) => recipes.includes(name))).toEqual(["zlib"]);
  expect(labels(`IMAGE_INSTALL:append = " l$0"`)).toEqual(expect.arrayContaining(["zlib-dev", "lib32-zlib"]));
});

test("a word that nothing provides is reported, and an open recipe counts at once", () => {
  const made = indexed(`
    DEPENDS = "zlib «zlip» «shy» gone git-native"
    DEPENDS:remove = "gone"
    DEPENDS:append:demoarm = " elsewhere"
    RDEPENDS:\${PN} = "sh (>= 1) «\${PN}-extra»"
    do_compile[depends] = "«tool:do_install»"
    ${recipe("shy_1")}
    python () {
        raise bb.parse.SkipRecipe("needs wayland")
    }
    ${LOCAL}
    ASSUME_PROVIDED = "git-native"
  `);
  const first = found(made, "missing-provider");
  expect(first).toMatchObject(made.marks);
  expect(first[0].fixes[0].edits[0].text).toBe("zlib");
  expect(first[1].message).toBe("Nothing provides shy. The recipe shy would, but is skipped: needs wayland.");
  made.workspace.edit(made.at("meta-demo/recipes/more/shy_1.bb"), 'PROVIDES = "tool"\nPACKAGES += "x-extra"\n');
  expect(found(made, "missing-provider")).toMatchObject([made.marks[0]]);
  made.workspace.edit(made.marks[0].file, made.workspace.source(made.marks[0].file).text.replace("zlip", "zlib"));
  expect(found(made, "missing-provider")).toEqual([]);
  made.workspace.edit(made.marks[0].file, undefined);
  made.workspace.edit(made.at("build/conf/local.conf"), 'MACHINE = "demo64"\n');
  expect(found(made, "missing-provider")).toEqual([]);
});

test("a package that local.conf installs is checked too", () => {
  const made = indexed(`${LOCAL}\nIMAGE_INSTALL:append = " sh «helo»"\n`);
  expect(found(made, "missing-provider", "build/conf/local.conf")).toMatchObject(made.marks);
});

test("nothing is reported without an index, with a layer missing, or for a value that is not known", () => {
  const text = 'DEPENDS = "zlip"\n';
  const unknown = `DEPENDS += "\${@os.system('true')}"`;
  const partial = '//- build/conf/bblayers.conf +\nBBLAYERS += "/no/such/layer"\n';
  for (const made of [fixture(text), indexed(text + unknown), indexed(text + partial)])
    expect(found(made, "missing-provider")).toEqual([]);
});

test("a cycle is reported at the recipe's own line, with every edge", () => {
  const made = fixture("«addtask stamp after do_install before do_compile»\naddtask self after do_self\n");
  const cycles = found(made, "task-cycle");
  expect(cycles).toMatchObject(made.marks);
  expect(cycles[0].related.map(({ message }) => message).sort()).toEqual([
    "This puts do_compile before do_install.",
    "This puts do_install before do_stamp.",
    "This puts do_stamp before do_compile.",
  ]);
});

test("before and after must name tasks, but a deleted or a class's optional one will do", () => {
  const made = fixture(`
    inherit optional
    addtask a after «do_compil» do_fetch before «do_nowhere»
    deltask configure
    addtask b after do_configure
    //- meta-core/classes/optional.bbclass
    addtask c before do_rootfs «do_instal»
  `);
  const all = [RECIPE, "meta-core/classes/optional.bbclass"].flatMap((file) => found(made, "unknown-task", file));
  expect(all).toMatchObject(made.marks);
  expect(all[0].message).toBe("There is no task do_compil, so BitBake ignores this edge. Did you mean do_compile?");
});
