// Completion at `$0`, mostly on lines that are no statement yet. A «mark» is what a suggestion replaces.
import { expect, test } from "vitest";
import { completion } from "../../server/src/ide/completion/completion";
import { fixture } from "../support/fixture";
import { OLD_RELEASE } from "../support/navigation";

function complete(text: string, options = {}) {
  const { workspace, cursor, marks } = fixture(text, options);
  const found = workspace.run(() => completion(workspace, cursor));
  if (marks[0]) expect(found?.range).toEqual(marks[0].range);
  const suggestions = found?.suggestions ?? [];
  return { suggestions, labels: suggestions.map(({ label }) => label) };
}

const options = `PACKAGECONFIG ??= "ssl"\nPACKAGECONFIG[ssl] = "--ssl"\nPACKAGECONFIG[x11] = "--x"\n`;

test.each([
  ["«WORK$0»", ["WORKDIR", "inherit", "do_compile"], ["FILES:x", "__BBTASKS", "addpylib"]],
  ['A = "a ${«WO$0»', ["WORKDIR"], ["inherit", "do_compile"]],
  ['A = "a \\\n  ${«$0»} \\\n"', ["WORKDIR"], []],
  ["do_x() {\n    cp ${«WO$0»\n}", ["WORKDIR"], []],
  ["do_x() {\n    true && «base_$0»\n}", ["base_do_compile"], ["WORKDIR"]],
  ['python () {\n    d.getVar("«WO$0»\n}', ["WORKDIR"], []],
  ["A = \"${@d.getVarFlag('do_compile', '«$0»", ["dirs"], []],
  ["DEPENDS:«$0»", ["append", "class-target", "demoarm"], []],
  ["DEPENDS:append:«cl$0»", ["class-target", "class-native"], ["append", "remove"]],
  ['PACKAGES += "other"\nFILES:«${PN}-$0»', ["${PN}", "${PN}-dev", "other"], ["x-dev"]],
  ['RDEPENDS:${PN} += "a «$0»', ["${PN}-dev"], []],
  ["inherit native «gr$0»", ["greeting"], ["WORKDIR"]],
  ["require «$0»\n//- meta-demo/recipes/x/x.inc\n", ["x.inc", "conf/", "recipes/"], ["x_1.0.bb"]],
  ["require recipes/hello/«h$0»", ["hello.inc"], []],
  ['SRC_URI = "file://«$0»\n//- meta-demo/recipes/x/files/a.patch\n', ["a.patch"], []],
  ["do_compile[«$0»", ["depends", "vardeps"], ["lineno", "export"]],
  ['A[mine] = "1"\nA[«m$0»', ["mine", "export"], ["depends"]],
  ["addtask x after «do_$0»", ["do_compile", "before"], []],
  [`${options}PACKAGECONFIG:append = " «$0»`, ["ssl", "x11"], []],
  [`${options}A = "\${@bb.utils.contains('PACKAGECONFIG', 'ssl «x$0»`, ["x11"], []],
  ['//- build/conf/local.conf +\nMACHINE = "«$0»', ["demoarm"], []],
  ["//- build/conf/local.conf +\n«$0»", ["require", "MACHINE"], ["inherit"]],
])("%j", (text, offered, withheld) => {
  const { labels } = complete(text);
  expect(labels).toEqual(expect.arrayContaining(offered));
  expect(labels.filter((label) => withheld.includes(label))).toEqual([]);
});

test.each(["# WORK$0", 'SUMMARY = "Some $0', `${options}PACKAGECONFIG = "ssl"$0`, 'python () {\n    x = "$0\n}'])(
  "nothing in %j",
  (text) => expect(complete(text).labels).toEqual([]),
);

test("a variable comes with its [doc], and an option with its state", () => {
  const documentation = "Where a recipe is unpacked and built.";
  expect(complete("W$0").suggestions).toContainEqual(expect.objectContaining({ label: "WORKDIR", documentation }));
  expect(complete(`${options}PACKAGECONFIG[$0`).suggestions).toMatchObject([
    { label: "ssl", detail: "on" },
    { label: "x11", detail: "off" },
  ]);
});

test.each([
  ["DEPENDS_«$0»", "append"],
  ["DEPENDS_«ap$0»", "append"],
  ["DEPENDS_append_«$0»", "class-target"],
  ['A = ""\nA_B = ""\nA_«$0»', "B"],
  ["«TARGET_$0»", "TARGET_ARCH"],
])("the _ syntax: %j", (text, label) => {
  expect(complete(`${text}\n${OLD_RELEASE}`, { pythonOff: "off" }).labels).toContain(label);
});
