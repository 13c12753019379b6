// The plans of Create bbappend and Override This File. Each is carried out, and must then take effect.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { appendPlans, type AppendPlan, type AppendPlans } from "../../server/src/ide/append/plans";
import { fixture, RECIPE } from "../support/fixture";
import { OLD_RELEASE } from "../support/navigation";

const X = "meta-demo/recipes/x";

/** A layer of another shape than the recipe's, and a search that knows overrides, as the core layer's does. */
const MINE = `//- build/conf/bblayers.conf +
BBLAYERS += "\${TOPDIR}/../meta-mine"
//- meta-mine/conf/layer.conf
BBFILES += "\${LAYERDIR}/recipes-*/*/*.bb \${LAYERDIR}/recipes-*/*/*.bbappend"
BBFILE_COLLECTIONS += "mine"
BBFILE_PATTERN_mine = "^\${LAYERDIR}/"
BBFILE_PRIORITY_mine = "9"
//- meta-core/conf/bitbake.conf +
FILESEXTRAPATHS = ""
FILESOVERRIDES = "\${MACHINE}"
FILESPATH = "\${@':'.join(os.path.join(p, o) for o in (d.getVar('MACHINE'), '') for p in (d.getVar('FILESEXTRAPATHS') + d.expand('\${THISDIR}/files')).split(':'))}"
`;

function planning(text: string, options = {}) {
  const files = fixture(text, options);
  const { workspace, cursor } = files;
  const ask = (override?: object, file = cursor.file) =>
    workspace.run(() => appendPlans(workspace, { file, override })) as AppendPlans;
  const carryOut = ({ append, addition, copy }: AppendPlan) => {
    for (const file of [append, copy ?? append]) fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.appendFileSync(append, addition);
    if (copy) fs.writeFileSync(copy, "");
    workspace.refresh();
  };
  return { ...files, ask, carryOut };
}

test("a bbappend lies where the layer's BBFILES finds it, and is made only once", () => {
  const { ask, carryOut, at, variant } = planning(`A = "1"\n${MINE}`);
  const { plans } = ask();
  const append = at("meta-mine/recipes-appends/x/x_%.bbappend");
  expect(plans.slice(0, 2)).toMatchObject([{ append, exists: false }, { append: at(`${X}/x_%.bbappend`) }]);
  carryOut(plans[0]);
  expect(variant().recipe.appends.map((file) => path.resolve(file))).toEqual([append]);
  expect(ask().plans[0]).toMatchObject({ append, exists: true, addition: "" });
});

test("an override wins, also over a machine's own file, and a second one adds no line", () => {
  const { ask, carryOut, at, cursor } = planning(
    `SRC_URI = "file://con$0fig file://sub/b.txt"\n//- ${X}/files/demo64/config\n//- ${X}/files/sub/b.txt\n${MINE}`,
  );
  const [plan] = ask({ position: cursor.position }).plans;
  const folder = at("meta-mine/recipes-appends/x/x");
  expect(plan).toMatchObject({
    addition: 'FILESEXTRAPATHS:prepend := "${THISDIR}/${BPN}:"\n',
    copy: `${folder}/demo64/config`,
  });
  carryOut(plan);
  expect(ask({ name: "config" }).used?.file).toBe(plan.copy);

  const [second] = ask({}, at(`${X}/files/sub/b.txt`)).plans;
  expect(second).toMatchObject({ exists: true, addition: "", copy: `${folder}/sub/b.txt` });
});

test("an older release gets its own syntax", () => {
  const text = `FILESPATH = "\${TOPDIR}/../${X}/files"\n//- ${X}/files/a\n${OLD_RELEASE}`;
  expect(planning(text, { pythonOff: "off" }).ask({ name: "a" }).plans[0].addition).toBe(
    'FILESEXTRAPATHS_prepend := "${THISDIR}/files:"\n',
  );
});

test("what cannot be overridden is refused with the reason", () => {
  const { ask, at } = planning(`A = "1"\n//- ${X}/files/folder/a\n//- ${X}/stray.txt\n`);
  const refusal = (override?: object, file = RECIPE) => (ask(override, at(file)) as { refusal?: string }).refusal;
  expect(refusal({ position: { line: 1, column: 1 } })).toContain("Put the cursor on a file:// entry");
  expect(refusal({ name: "gone" })).toContain("no file gone");
  expect(refusal({ name: "folder" })).toContain("is a folder");
  expect(refusal({ name: "../stray.txt" })).toContain("outside");
  expect(refusal({}, `${X}/stray.txt`)).toContain("No recipe near this file uses it");
  expect(refusal(undefined, "build/conf/local.conf")).toContain("Open a recipe");
});
