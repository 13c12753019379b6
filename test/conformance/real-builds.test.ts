import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { release } from "../support/corpus";
import { writeFixture } from "../support/fixture";
import { findBitbake, oracle, ours } from "./real-bitbake.mjs";

test.for(["wrynose", "scarthgap", "kirkstone", "dunfell"])(
  "a sample of %s, and random metadata, get BitBake's values",
  (name, { skip }) => {
    const folder = release(name) ?? skip();
    const parameters = [
      path.join(__dirname, "run.mjs"),
      path.join(folder, "build"),
      "--sample",
      "8",
      "--random",
      "100",
      // These take many minutes a release, and are left to `npm run conformance`.
      ...["--slips", "0", "--signatures", "none"],
    ];
    const { stdout, status } = spawnSync(process.execPath, parameters, { encoding: "utf8" });
    expect(stdout.match(/^100\.0000% of \d+ values/gm), stdout).toHaveLength(2);
    expect(status).toBe(0);
  },
);

test("a recipe cannot take a variable out of its task signatures", async ({ skip }) => {
  const build = path.join(release("kirkstone") ?? skip(), "build");
  const text = '//- a_1.bb\nLICENSE = "CLOSED"\nexport MINE = "1"\nBB_BASEHASH_IGNORE_VARS += "MINE"\n';
  const recipe = writeFixture(text, { bare: true }).at("a_1.bb");
  const signature = async (rows) => (await rows.next()).value.variables["BB_BASEHASH:task-do_compile"];
  const real = await signature(oracle(build, findBitbake(build), [recipe]));
  expect(real).toMatch(/^[0-9a-f]{64}$/);
  expect(await signature(ours(build, [recipe]))).toBe(real);
});
