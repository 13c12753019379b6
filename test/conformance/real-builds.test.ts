import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { release } from "../support/corpus";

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
    ];
    const { stdout, status } = spawnSync(process.execPath, parameters, { encoding: "utf8" });
    expect(stdout.match(/^100\.0000% of \d+ values/gm), stdout).toHaveLength(2);
    expect(status).toBe(0);
  },
);
