// The scripts of tasks, against those that real BitBake writes.
import { execFileSync } from "node:child_process";
import os from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { duringTask, scriptOf } from "../../server/src/analysis/recipe/task-script";
import { loadCodeReader } from "../../server/src/syntax/code";
import { defaultSettings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";
import { release } from "../support/corpus";
import { findBitbake, OFFLINE } from "./real-bitbake.mjs";

const RECIPES = ["zlib", "busybox", "curl", "systemd", "json-c", "linux-yocto", "python3-six", "core-image-minimal"];

const environment = { PATH: "/usr/bin:/bin", HOME: os.homedir(), LC_ALL: "en_US.UTF-8" };

/** Without what differs from run to run. Some releases write the functions in no fixed order. */
function essence(script: string) {
  return script
    .replace(/^(?:# line: .*|#!\/bin\/sh\nset -e)\n/gm, "")
    .replace(/fifo\.\d+/g, "fifo.PID")
    .replace(/\b20\d{12}\b/g, "DATETIME")
    .split(/^(?=def |\w+\(\) \{$)/m)
    .map((part) => part.trim())
    .sort();
}

test.for(["wrynose", "dunfell"])("the tasks of some recipes of %s have BitBake's scripts", async (name, { skip }) => {
  const root = release(name) ?? skip();
  const cwd = path.join(root, "build");
  const env = { ...environment, PYTHONPATH: path.join(findBitbake(cwd), "lib"), PYTHONDONTWRITEBYTECODE: "1" };
  const [command, ...words] = [...OFFLINE, "python3", path.join(__dirname, "scripts.py"), ...RECIPES];
  const lines = execFileSync(command, words, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 }).match(/^\{.*/gm)!;
  expect(lines.length).toBeGreaterThan(100);

  await loadCodeReader();
  const workspace = new Workspace(root, { ...defaultSettings(), buildDir: cwd, environment });
  for (const { recipe, task, python, script } of lines.map((line) => JSON.parse(line))) {
    const ours = workspace.run(() => scriptOf(duringTask(workspace.build().recipe(recipe).base().store, task), task));
    const functions = python ? ours : ours.replace(/\n(?:cd '.*'\n)?\w+$/, "");
    expect.soft(essence(functions), `${recipe}:${task}`).toEqual(essence(script));
  }
});
