// A file that this build does not read is judged under the machine that does, or else line by line.
import { expect, test } from "vitest";
import { evaluateFile } from "../../server/src/workspace/evaluation";
import { checked, expectMarked, task } from "./support";

const FAMILY = "meta-demo/conf/machine/include/family.inc";
const BOARD = `//- meta-demo/conf/machine/board.conf
TARGET_ARCH = "arm"
baselib = "lib"
`;
const machineOf = ({ workspace, at }, file: string) =>
  workspace.run(() => evaluateFile(workspace, at(file)).store.text("MACHINE"));

test("an include of another machine is evaluated as that machine's, through any number of includes", () => {
  const chain = `${BOARD}require conf/machine/include/soc.inc\n//- meta-demo/conf/machine/include/soc.inc\nrequire family.inc\n`;
  const made = checked(`${chain}//- ${FAMILY}\nTREE := "\${@d.getVar('ABSENT').strip()}"\n`, { file: FAMILY });
  expect(machineOf(made, FAMILY)).toBe("board");
  expect(made.found).toMatchObject([{ severity: "warning", message: expect.stringContaining("NoneType") }]);
  expect(made.found[0].stage).toBeUndefined();
});

test("one that no machine includes stays with the user's", () => {
  expect(machineOf(checked(`${BOARD}//- ${FAMILY}\nA = "a"\n`, { file: FAMILY }), FAMILY)).toBe("demo64");
});

test.each([
  ["x-board.inc", "include x-${MACHINE}.inc"],
  ["special.inc", 'MORE = ""\nMORE:board = "special.inc"\nrequire ${MORE}'],
])("%s is evaluated for the machine under which the recipe reads it", (name, lines) => {
  const file = `meta-demo/recipes/x/${name}`;
  const made = expectMarked("missing-class", `${lines}\n${BOARD}//- ${file}\ninherit «absent»\n`, { file });
  expect(machineOf(made, file)).toBe("board");
  expect(made.found[0]).toMatchObject({
    severity: "warning",
    message: expect.stringContaining("This build does not read"),
  });
});

test.each(["meta-demo/dynamic/other/y_%.bbappend", "meta-demo/recipes/x/spare.inc"])(
  "%s, which nothing reads, is judged line by line",
  (file) => {
    const lines = (text: string) => `//- ${file}\n${text}`;
    expectMarked("misspelled-variable", lines('«FILESPAHT» = "a"\nA = "${FILESPATH}"\n'), { file });
    expectMarked("needs-bash", lines(task("do_install:append", "«source» ./setup")), { file });
    const theirs = lines(`THEIR_OPTIONS += "a"\n${task("do_install:append", "their_function ${D}${theirdir}")}`);
    expect(checked(theirs, { file }).found.filter(({ code }) => code !== "not-in-build")).toEqual([]);
  },
);

test("an include that a bbappend names through a variable is read through that recipe", () => {
  const [file, append] = ["meta-demo/recipes/zlib/tuning.inc", "meta-demo/recipes/zlib/zlib_%.bbappend"];
  const text = `//- ${append}\nMORE:demo64 = "tuning.inc"\nrequire \${MORE}\n//- ${file}\ninherit «absent»\n`;
  expect(expectMarked("missing-class", text, { file }).found[0]).toMatchObject({ severity: "error", stage: "parse" });
});

test("what the class of QA says of a skipped recipe is a warning", () => {
  const classes = `//- meta-core/classes/skipping.bbclass
python () {
    raise bb.parse.SkipRecipe("not for this machine")
}
//- meta-core/classes/insane.bbclass
python () {
    if d.getVar("RDEPENDS"):
        bb.error("QA Issue: RDEPENDS names no package")
}
`;
  const { found } = checked(`RDEPENDS = "sh"\ninherit skipping insane\n${classes}`);
  expect(found.filter(({ code }) => code === "metadata-error")).toMatchObject([{ severity: "warning" }]);
});
