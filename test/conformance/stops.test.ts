// Small recipes, on each real BitBake: we give an error with stage `parse` exactly where it refuses one.
import path from "node:path";
import { expect, test } from "vitest";
import { findings } from "../../server/src/diagnostics/check";
import { finish } from "../diagnostics/support";
import { release } from "../support/corpus";
import { fixture } from "../support/fixture";
import { verdicts } from "./real-bitbake.mjs";
import { SMALL_BUILD, writeSmallBuild } from "./small-build.mjs";

const anonymous = (line: string) => `python () {\n    ${line}\n}\n`;
const task = (line: string) => `do_build() {\n    ${line}\n}\n`;
const including = (how: string) =>
  anonymous(`bb.parse.ConfHandler.include(d.getVar("FILE"), "absent.inc", 1, d, ${how})`);

const RECIPES = {
  sound: 'A = "a"\n',
  optional: including("False"),
  required: including('"require"'),
  logged: `A = "\${@bb.error('no') or ''}"\n${task("echo ${A}")}`,
  unread: `A = "\${@bb.error('no') or ''}"\n`,
  fatal: task("echo ${@bb.fatal('no')}"),
  unsettled: 'M = "a"\nM:a = "b"\nOVERRIDES = "${M}"\n',
  settled: 'M = "a"\nM:b = "b"\nOVERRIDES = "${M}"\n',
  bodiless: 'addtask more\ndo_more[noexec] = "1"\n',
  checksums: 'do_build[file-checksums] = "${@1 / 0}"\n',
  arithmetic: task("echo $((1 + 2))"),
  flag: 'A[b/c] = "1"\n',
  unset: "unset A[a]\n",
  computed: 'X = "more"\ndo_more() {\n    :\n}\naddtask ${X}\n',
  preference: 'DEFAULT_PREFERENCE = "low"\n',
};

const BASE = {
  "layer/conf/bitbake.conf": `${SMALL_BUILD["layer/conf/bitbake.conf"]}BB_SIGNATURE_HANDLER = "basichash"\n`,
  "layer/classes/base.bbclass": `${task(":")}addtask build\n`,
};

test.for(["wrynose", "scarthgap", "kirkstone", "dunfell"])("the verdicts of %s", async (name, { skip }) => {
  const bitbake = path.join(release(name) ?? skip(), "bitbake");
  const { root, at, workspace } = fixture("", { bare: true });
  const files = Object.entries(RECIPES).map(([recipe, text]) => [`layer/recipes/x/${recipe}_1.bb`, text]);
  const build = writeSmallBuild(root, bitbake, { ...BASE, ...Object.fromEntries(files) });
  const [theirs, ours] = [{}, {}];
  const paths = files.map(([file]) => at(file));
  for await (const { recipe, refused } of verdicts(build, bitbake, paths)) theirs[path.basename(recipe)] = !!refused;
  for (const file of paths) {
    const found = workspace.run(() => finish(findings(workspace, { file })));
    ours[path.basename(file)] = found.some(({ stage }) => stage === "parse");
  }
  expect(theirs).toMatchObject({ "sound_1.bb": false, "required_1.bb": true, "bodiless_1.bb": name === "dunfell" });
  expect(ours).toEqual(theirs);
});

test("half-typed shell gives one error, for all its callers and variants", ({ skip }) => {
  const { root, at, workspace } = fixture("", { bare: true });
  const [name, variants] = ["layer/recipes/x/x_1.bb", { "layer/classes/native.bbclass": "" }];
  writeSmallBuild(root, path.join(release("wrynose") ?? skip(), "bitbake"), { ...BASE, ...variants, [name]: "" });
  const rest = `${task("helper")}do_more() {\n    helper\n}\naddtask more before do_build\nBBCLASSEXTEND = "native"\n`;
  for (const line of ['if [ -e "${D}" ]; then', 'echo "half', "for name in", "cat a |", "echo $(ls"]) {
    workspace.edit(at(name), `helper() {\n    true\n    ${line}\n}\n${rest}`);
    const found = workspace.run(() => finish(findings(workspace, { file: at(name) })));
    expect(found, line).toMatchObject([{ code: "unparsable-function", range: { start: { line: 3 } } }]);
  }
});
