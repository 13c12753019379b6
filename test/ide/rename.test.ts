// Rename at `$0`: exactly the «marked» places change, or it refuses and says why.
import { expect, test } from "vitest";
import { rename } from "../../server/src/ide/rename/rename";
import { fixture } from "../support/fixture";
import { finish, OLD_RELEASE, sorted } from "../support/navigation";

function attempt(text: string, newName: string | undefined, { folder = ".", ...options } = {}) {
  const { workspace, cursor, marks, at } = fixture(text, { pythonOff: "off", ...options });
  const answer = finish(workspace, () => rename(workspace, { ...cursor, folders: [at(folder)], newName }));
  return {
    marks,
    refusal: "refusal" in answer ? answer.refusal : undefined,
    edits: "edits" in answer ? answer.edits : [],
  };
}

function check(text: string, newName: string) {
  const { marks, refusal, edits } = attempt(text, newName);
  expect(refusal).toBeUndefined();
  expect(sorted(edits)).toEqual(sorted(marks));
  return edits.map(({ text }) => text);
}

const shell = (name: string, body = ":") => `${name}() {\n    ${body}\n}\n`;
const python = (body: string) => `python () {\n    ${body}\n}\n`;

test("a variable, in all files that share it, and not what is only spelled like it", () =>
  void check(
    `
    require x.inc
    # MINE is mine.
    «MI$0NE»:append:arm = " b"
    EXTRA = "MINE=\${«MINE»} \${@d.getVar('«MINE»')}"
    do_x[vardeps] = "«MINE»"
    do_x() {
        MINE=1; echo $MINE \${«MINE»}
    }
    python () {
        MINE = d.getVar("«MINE»")
        bb.warn("MINE is wrong")
    }
    //- meta-demo/recipes/x/x.inc
    «MINE» = "a"
    «MINE»[doc] = "MINE is mine"`,
    "OURS",
  ));

test("a recipe's own variable, with its bbappend, and not another recipe's", () =>
  void check(
    `«$0MINE» = ""\n//- meta-core/recipes/x/x_%.bbappend\n«MINE» += ""\n//- meta-core/recipes/y/y_1.bb\nMINE = ""`,
    "OURS",
  ));
test("in a recipe that requires this one", () =>
  void check(`«$0MINE» = ""\n//- meta-demo/recipes/x/y_1.bb\nrequire x_1.0.bb\n«MINE» += ""`, "OURS"));
test("a shell function", () =>
  void check(
    `${shell("«my_$0f»")}${shell("do_x", "«my_f» a")}do_x[postfuncs] = "«my_f»"\nA_COMMAND = "«my_f»; b"`,
    "my_g",
  ));
test("a def", () =>
  void check(`def «$0helper»(d):\n    return ""\nA = "\${@«helper»(d)}"\n${shell("do_x", "helper")}`, "assist"));
test("a task keeps the form that addtask has", () =>
  expect(check(`${shell("«do_$0mine»")}addtask «mine»\naddtask y after «do_mine»`, "do_ours")).toEqual([
    "do_ours",
    "ours",
    "do_ours",
  ]));
test("the _ syntax", () => void check(`«$0MINE» = ""\n«MINE»_append = ""\nMINE_TOO = ""\n${OLD_RELEASE}`, "OURS"));

test.each([
  ["inherit $0greeting", "Only variables and functions"],
  ['$0DEPENDS = ""', "BitBake itself"],
  ['$0A_${B} = ""', "its name is computed"],
  ['A = "${$0MINE}"', "no file defines it"],
  ['A = "${$0HOME}"', "from the environment"],
  ['export $0MINE = ""', "exported"],
  ['$0MINE_a = ""\nA = "${MINE_${B}}"', "may be computed, as MINE_${B} at x_1.0.bb:2"],
  [`$0MINE_a = ""\n${python('name = "MINE_" + x')}`, "may be computed"],
  [`$0A_MINE = ""\n//- meta-core/classes/c.bbclass\n${python('d.getVar(f"{x}_MINE")')}`, "c.bbclass:2"],
  [`$0MINE = ""\n${python('for name in ["MINE"]: d.getVar(name)')}`, "in a string"],
  ['$0MINE = ""\nPACKAGEVARS += "MINE"', "a value lists it"],
  ['$0MINE = ""\nA = "${@MINE.upper()}"', "cannot be followed"],
  ['$0MINE = ""\nA = "${MINE}', "syntax error"],
  ['$0MINE = ""\n//- meta-core/lib/example/more.py\nd.getVar("MINE")', "a Python library uses it, at more.py:1"],
  ['$0MINE = ""\n//- meta-core/wic/disk.wks.in\npart ${MINE}', "a template uses it"],
  [shell("$0my_f") + shell("do_x", "trap my_f EXIT"), "cannot be followed, at x_1.0.bb:5"],
  ["def $0f(d):\n    return map(f, d)", "cannot be followed"],
  [`${shell("do_$0mine")}addtask mine\nA:task-mine = ""`, "cannot be followed"],
  [`//- meta-demo/classes/c.bbclass\n${shell("c_$0do_x")}EXPORT_FUNCTIONS do_x`, "EXPORT_FUNCTIONS"],
])("refuses %j", (text, reason) => expect(attempt(text, undefined).refusal).toContain(reason));

test("refuses what is defined outside the opened folders", () =>
  expect(attempt('A = "${$0datadir}"', "share", { folder: "meta-demo" }).refusal).toBe(
    "datadir cannot be renamed: it is defined outside the opened folders, at bitbake.conf:20.",
  ));

test("refuses where layers are missing", () => {
  const text = '//- conf/layer.conf\nBBPATH .= ":${LAYERDIR}"\n//- x_1.bb\n$0EXTRA_OECONF = ""';
  expect(attempt(text, "B", { bare: true } as object).refusal).toContain("layers are missing");
});

test.each([
  ["OTHER", "already used at x_1.0.bb:2"],
  ["WORKDIR", "already used"],
  ["two words", "starts with a letter"],
  ["A:b", "starts with a letter"],
  ["", "starts with a letter"],
  ["A_append", "override"],
  ["inherit", "reserved"],
  ["BB_MINE", "BitBake itself"],
  ["FOR_a", "may be computed"],
])("refuses the new name %j", (name, reason) => {
  const { refusal, edits } = attempt('$0MINE = ""\nA = "${OTHER} ${FOR_${A}}"', name);
  expect(refusal).toContain(reason);
  expect(edits).toEqual([]);
});
