// After an edit, only the keys that rest on what changed are read again, and the result is that of a fresh start.
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { InputMemo } from "../../server/src/signature/input-memo";
import { taskInputs } from "../../server/src/signature/task-inputs";
import { Workspace } from "../../server/src/workspace/workspace";
import { fixture, RECIPE } from "../support/fixture";

const BASE = `
OUTER = "\${INNER} \${@d.getVar('PICKED')}"
INNER = "a"
APART = "\${PN}"
do_install() {
    \${OUTER} \${NAME_\${INNER}}
}
do_compile() {
    echo \${APART}
}
helper() {
    :
}
`;

const inputsIn = (workspace: Workspace, file: string) =>
  workspace.run(() =>
    [...taskInputs(workspace.build().recipe(file).base()).inputs].map(([key, input]) => [
      key,
      { ...input, error: input.error?.message },
    ]),
  );

test("an edit to a variable reads again what leads to it, and no other task", () => {
  const { workspace, at } = fixture(BASE);
  const read = vi.spyOn(InputMemo.prototype, "inputOf");
  onTestFinished(() => read.mockRestore());
  for (const word of ["a", "b", "helper"]) {
    read.mockClear();
    workspace.edit(at(RECIPE), `${BASE}PICKED = "; ${word}"\n`);
    inputsIn(workspace, at(RECIPE));
  }
  const keys = read.mock.calls.map(([, key]) => key);
  expect(keys).toEqual(expect.arrayContaining(["PICKED", "OUTER", "do_install", "helper"]));
  expect(keys).not.toContain("do_compile");
  expect(keys).not.toContain("APART");
});

const line = fc.oneof(
  fc
    .tuple(
      fc.constantFrom("INNER", "PICKED", "APART", "NAME_a", "NAME_b", "WRITTEN", "PN", "export INNER"),
      fc.constantFrom("", "", ":append", ":remove", ":demo64", ":mine", "[vardeps]", "[vardepvalue]", "[note]"),
      fc.constantFrom("a", "b", "; helper", "${APART}", "${WRITTEN}", "${@pick(d)}", "${@1 / 0}", "'", "${PICKED}"),
    )
    .map(([name, suffix, value]) => `${name}${name.includes(" ") ? "" : suffix} = "${value}"`),
  fc.constantFrom(
    'OVERRIDES .= ":mine"',
    "unset helper",
    'def pick(d):\n    return "helper"',
    'def pick(d):\n    return d.getVar("APART")',
    "INNER .= \"${@d.setVar('WRITTEN', '; helper') or ''}\"",
    "APART .= \"${@bb.utils.contains('PICKED', 'a', 'helper', '', d)}\"",
    "APART .= \"${@len([key for key in d if key.startswith('NAME')])}\"",
    'BB_HASH_CODEPARSER_VALS = "INNER=b"',
    "b() {\n    ${NAME_b}\n}",
    "addtask extra\npython do_extra() {\n    bb.build.exec_func('b', d)\n}",
  ),
);

test("random edits", { timeout: 300_000 }, () => {
  const { workspace, root, at } = fixture(BASE);
  // It drops its configuration at each step, and with that all that it has kept.
  const fresh = new Workspace(root, workspace.settings);
  const lines: string[] = [];
  for (const [step, [place, text]] of fc.sample(fc.tuple(fc.nat(5), line), { seed: 11, numRuns: 300 }).entries()) {
    lines[place] = text;
    const whole = `${BASE}${lines.join("\n")}\n`;
    for (const each of [workspace, fresh]) each.edit(at(RECIPE), whole);
    fresh.build().release();
    expect(inputsIn(workspace, at(RECIPE)), `step ${step}: ${whole}`).toEqual(inputsIn(fresh, at(RECIPE)));
  }
});
