// Inlay hints, shown here in ‹marks› within the text.
import { expect, test } from "vitest";
import { inlayHints } from "../../server/src/ide/hints";
import { evaluateFile } from "../../server/src/workspace/evaluation";
import { fixture } from "../support/fixture";
import { finish, WHOLE_FILE } from "../support/navigation";

function hinted(text: string, options = {}) {
  const { workspace, cursor, marks } = fixture(text.replace(/‹.*?›/g, ""), options);
  const hints = finish(workspace, () => inlayHints(workspace, { ...cursor, range: marks[0]?.range ?? WHOLE_FILE }));
  const { lines, text: source } = workspace.source(cursor.file);
  const shown = hints.reduceRight((rest, { position, label }) => {
    const offset = lines.offset(position);
    return `${rest.slice(0, offset)}‹${label}›${rest.slice(offset)}`;
  }, source);
  return { shown, hints, workspace, cursor };
}

test.each([
  'A = "${PN}‹x›-a ${@d.getVar("PV") + "${PN}"}‹1.0x›"'.replace(/^A = "(.*)"$/, "A = '$1'"),
  'FILES:${PN} = "${MLPREFIX}a"',
  `Q = '""'\nA = "\${Q} \${@d.getVar('UNSET')} \${@''} \${@'/a/%s' % None}"`,
  "do_x() {\n    cp ${bindir}/a ${bindir}/b ${PN} ${PV} \\‹/usr/bin · x · …›\n    ${PV}/c‹1.0›\n}",
  "do_x() {\n    # ${PN}\n    cp a ${D}${bindir}‹…/image/usr/bin›\n}",
  'B = "1"\nA := "${B} a"‹1 a›\nB = "2"',
  'B = "greeting"\ninherit ${B}‹greeting› base\nB = "2"',
  'B = "one two three four five six seven"\nA = "${B}‹one two three four five six s…›"',
  'A = "${UNSET} ${@1/0} ${A}"',
  "A = \"${@os.popen('date').read()}\"",
  'python () {\n    x = "${PN}"\n}',
])("%j", (text) => expect(hinted(text).shown).toBe(text));

test("nothing that needs Python when it is off", () => {
  const text = 'A = "${PN} ${prefix}‹/usr›"';
  expect(hinted(text, { pythonOff: "off" }).shown).toBe(text);
});

test("only in the range asked for", () =>
  expect(hinted('A = "${PN}"\n«B = "${PV}"»').shown).toBe('A = "${PN}"\nB = "${PV}‹1.0›"'));

test("a shortened value is whole in the tooltip", () =>
  expect(hinted('A = "${D}"').hints).toMatchObject([
    { label: "…/image", whole: expect.stringMatching(/^\/.*\/image$/) },
  ]));

test("a hint's Python leaves the values alone", () => {
  const { workspace, cursor } = hinted("B = \"1\"\nA = \"${@d.setVar('B', '2') or ''}\"");
  expect(evaluateFile(workspace, cursor.file).store.text("B")).toBe("1");
});

test("the setting turns them off", () =>
  expect(hinted('A = "${PN}"', { section: { inlayHints: false } }).hints).toEqual([]));
