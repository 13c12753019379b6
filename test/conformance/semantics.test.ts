import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { distPath } from "../../server/src/host/assets";
import { recipeValues } from "../../server/src/queries/env";
import { release } from "../support/corpus";
import { fixture, writeFixture } from "../support/fixture";
import { CASES, filesOf, holdsFor } from "./cases.mjs";
import { oracle } from "./real-bitbake.mjs";
import { writeSmallBuild } from "./small-build.mjs";

const RECIPE = "layer/recipes/x/x_1.0.bb";

function expectValues(rows, { values, variants = {} }) {
  for (const [variant, expected] of Object.entries<object>({ "": values, ...variants })) {
    const { variables } = rows.find((row) => row.variant === variant);
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, variables[name] ?? null]))).toEqual(expected);
  }
}

describe.each(["1.46.0", "2.18.0"])("as BitBake %s", (version) => {
  test.each(CASES.filter((item) => holdsFor(item, version)))("$name", (item) => {
    const { root, at, write, workspace } = fixture("", { bare: true });
    writeSmallBuild(root, undefined, filesOf(item));
    // Our own small `bb`, under another version's number, selects that version's behaviour.
    fs.cpSync(distPath("assets/stand-in/lib"), at("bitbake/lib"), { recursive: true });
    write(
      "bitbake/lib/bb/__init__.py",
      fs.readFileSync(at("bitbake/lib/bb/__init__.py"), "utf8").replace("2.18.0", version),
    );

    const { variants, errors } = workspace.run(() => recipeValues(workspace, { file: at(RECIPE) }));
    if (item.refused) return expect(errors[0]).toContain(at(RECIPE));
    expect(errors).toEqual([]);
    expectValues(variants, item);
  });
});

test.for(["wrynose", "scarthgap", "kirkstone", "dunfell"])(
  "the real BitBake of %s gives these values",
  async (name, { skip }) => {
    const bitbake = path.join(release(name) ?? skip(), "bitbake");
    const version = /__version__ = "(.*)"/.exec(fs.readFileSync(`${bitbake}/lib/bb/__init__.py`, "utf8"))![1];
    const cases = CASES.filter((item) => holdsFor(item, version));
    // Starting BitBake is slow, so the cases that are one file each share a run.
    for (const group of [
      cases.filter(({ files }) => !files),
      ...cases.filter(({ files }) => files).map((item) => [item]),
    ]) {
      const folder = (index: number) => (group.length > 1 ? `/recipes/${index}/` : "/recipes/x/");
      const files = group.flatMap((item, index) =>
        Object.entries(filesOf(item)).map(([file, text]) => [file.replace("/recipes/x/", folder(index)), text]),
      );
      const build = writeSmallBuild(writeFixture("", { bare: true }).root, bitbake, Object.fromEntries(files));
      const rows = [];
      for await (const row of oracle(build, bitbake, [], { quiet: true })) rows.push(row);
      group.forEach((item, index) => {
        const own = rows.filter(({ recipe }) => recipe.includes(folder(index)));
        expect(own.length === 0, item.name).toBe(item.refused === true);
        if (!item.refused) expectValues(own, item);
      });
    }
  },
);
