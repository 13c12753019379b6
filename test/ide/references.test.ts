// Find references: from `$0` to the «marked» places.
import { expect, test } from "vitest";
import { references } from "../../server/src/ide/references";
import { fixture } from "../support/fixture";
import { finish, OLD_RELEASE, sorted } from "../support/navigation";

function check(text: string, everywhere = true) {
  const made = fixture(text, { pythonOff: "off" });
  const found = finish(made.workspace, () => references(made.workspace, { ...made.cursor, everywhere }));
  expect(sorted(found)).toEqual(sorted(made.marks));
  return { ...made, found };
}

test("a variable in every form, in files that are not evaluated too", () => {
  const { found, workspace, at } = check(`
    «MI$0NE»:append = " \${«MINE»} MINE \${MINE_TOO}"
    # \${MINE}
    do_x[vardeps] += "«MINE»"
    do_x() {
        echo $MINE \${@d.getVar('«MINE»')}
    }
    //- meta-core/classes/other.bbclass
    python () {
        d.setVar("«MINE»:" + package, "MINE")
    }
    //- meta-core/recipes/sh/files/nginx.conf
    MINE = "no metadata"`);
  expect(found.map(({ write }) => write)).toEqual([true, false, false, false, true]);
  expect(workspace.tree.parsedSource(at("meta-core/classes/other.bbclass"))).toBeUndefined();
});

test("a task", () =>
  check(`
    «do_$0mine»() {
        :
    }
    addtask «mine» after do_compile
    do_build[depends] += "x:«do_mine»"
    //- meta-core/classes/other.bbclass
    deltask «mine»`));
test("a def and its calls", () => check(`def «f»(d):\n    return «f»(d)\nA = "\${@«$0f»(d) + x.f(d)}"`));
test("an option", () =>
  check(`PACKAGECONFIG = "a «$0b»"\nPACKAGECONFIG[«b»] = ""\nOTHER[b] = "b"\nPACKAGECONFIG:remove = "«b»"`));
test("a class", () =>
  check(
    `inherit «$0mine» mine2\n//- build/conf/local.conf +\nINHERIT += "«mine»"\n//- meta-demo/classes/mine.bbclass\n`,
  ));
test("an include, but not its namesake", () =>
  check(`
    require «$0x.inc»
    //- meta-demo/recipes/x/x.inc
    //- meta-demo/recipes/x/x_2.0.bb
    require «\${BPN}.inc»
    //- meta-core/recipes/y/y_1.bb
    require «recipes/x/x.inc»
    require x.inc
    //- meta-core/recipes/y/x.inc`));
test("an override", () => check(`A:«$0board» = ""\nB:append:«board» = "board"`));
test("the _ syntax", () =>
  check(`«$0MINE» = ""\n«MINE»_append_arm = ""\n«MINE»_arm = ""\nMINE_TOO = ""\n${OLD_RELEASE}`));
test("in one file", () => check(`«$0DEPENDS» = ""\nA = "\${«DEPENDS»}"`, false));

test("an unsaved edit counts", () => {
  const { workspace, cursor, at } = check(`«$0MINE» = ""`);
  workspace.edit(at("meta-core/classes/native.bbclass"), 'A = "${MINE}"');
  const found = finish(workspace, () => references(workspace, { ...cursor, everywhere: true }));
  expect(found.map(({ file }) => file)).toEqual([cursor.file, at("meta-core/classes/native.bbclass")]);
});
