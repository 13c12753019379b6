// What tasks read and call, and the errors that follow from it.
import { expect, test } from "vitest";
import { shellSkeleton } from "../../server/src/python/code-reader";
import { taskInputs } from "../../server/src/signature/task-inputs";
import { checked, expectMarked } from "../diagnostics/support";
import { fixture, RECIPE } from "../support/fixture";

const RECIPE_TEXT = `
  OPTIONS = "\${LEVEL} \${@bb.utils.contains('DISTRO_FEATURES', 'ipv6', '-6', '', d)}"
  OPTIONS[vardeps] = "STATED"
  LEVEL = "1"
  DATE = "today"
  STAMPED = "\${DATE}"
  STAMPED[vardepsexclude] = "DATE"
  export EXPORTED = "e"
  helper() {
      echo \${OPTIONS} \${STAMPED} \${WORKDIR}
  }
  do_install() {
      helper
  }
  python do_report() {
      bb.note(d.getVar("LEVEL"))
  }
  addtask report
  //- build/conf/local.conf +
  BB_BASEHASH_IGNORE_VARS = "WORKDIR"`;

test("a task reaches its calls, their references and the exports, but nothing ignored or excluded", () => {
  const { workspace, variant } = fixture(RECIPE_TEXT);
  const found = workspace.run(() => taskInputs(variant()));
  const reached = [...found.reachedBy("do_install")].filter((key) => !/^(HOME|PATH)$/.test(key));
  expect(reached.sort()).toEqual(["EXPORTED", "LEVEL", "OPTIONS", "STAMPED", "STATED", "helper"]);
  expect([...found.reachedBy("do_report")]).toEqual(["LEVEL"]);
  expect(found.inputs.get("do_install").calls).toEqual(["helper"]);
  expect(found.inputs.get("STAMPED").reads).toEqual(["DATE"]);
  expect(found.inputs.get("OPTIONS").value).toMatch(/\nDISTRO_FEATURES\{ipv6\} = Set$/);
});

test("a base hash follows the words that are tested for, and no others", () => {
  const { workspace, variant, at } = fixture(RECIPE_TEXT);
  const { text } = workspace.source(at(RECIPE));
  const hashWith = (line: string) => {
    workspace.edit(at(RECIPE), `${text}\n${line}\n`);
    return workspace.run(() => taskInputs(variant()).baseHash("do_install"));
  };
  const before = hashWith("");
  expect(hashWith('DISTRO_FEATURES += "wifi"')).toBe(before);
  expect(hashWith('DISTRO_FEATURES = "wifi"')).not.toBe(before);
  expect(hashWith('LEVEL = "2"')).not.toBe(before);
});

test("what a handler of RecipeParsed writes comes too late for the signatures", () => {
  const late =
    'python late() {\n    d.setVar("A", "late")\n}\nlate[eventmask] = "bb.event.RecipeParsed"\naddhandler late';
  const { workspace, variant, value } = fixture(`A = "early"\ndo_install() {\n    echo \${A}\n}\n${late}`);
  expect(value("A")).toBe("late");
  expect(workspace.run(() => taskInputs(variant()).inputs.get("A").value)).toBe("early");
});

test("a value that fails is an error only where a task reaches it or the cache holds it", () => {
  const { found } = checked(`
    A = "\${@1 / 0}"
    B = "\${@[][0]}"
    PROVIDES = "\${@{}['x']}"
    do_install() {
        echo \${B}
    }`);
  expect(found.filter(({ code }) => code === "python-error").map(({ severity, stage }) => [severity, stage])).toEqual([
    ["warning", undefined],
    ["error", "parse"],
    ["error", "parse"],
  ]);
});

test("a class's value that this recipe never reads is not held against it", () => {
  const file = "meta-core/classes/sized.bbclass";
  const { found } = checked(`inherit sized\n//- ${file}\nSIZE = "\${@int(d.getVar('IMAGE_SIZE'))}"`, { file });
  expect(found).toEqual([]);
});

test("a class's value that fails in a task shows in the recipe", () => {
  const sized = "//- meta-core/classes/sized.bbclass\ndo_install() {\n    echo ${@int(d.getVar('SIZE'))}\n}";
  expect(expectMarked("python-error", `«inherit sized»\n${sized}`).found[0].stage).toBe("parse");
});

test("shell that is added to a Python task is named as such, once for all variants", () => {
  const text =
    "python do_fetch() {\n    pass\n}\ndo_fetch:append() {\n    «rm -rf ${S}/x y»\n}\nBBCLASSEXTEND = 'native'";
  expect(expectMarked("unparsable-function", text).found[0].message).toContain("do_fetch is a Python function");
});

test("shell code is cut down to what decides how it parses", () => {
  expect(shellSkeleton('install -d "/work/x-1.0/image"$a/usr -a -b --c=d -e\n')).toBe('install -d "/"$a/ -a -b\n');
  expect(shellSkeleton("cat <<a/b\n/x/y\na/b\n")).toBe("cat <<a/b\n/x/y\na/b\n");
});
