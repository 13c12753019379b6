// A fixture under git, and what `bblens rebuilds` finds in it, in this thread.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buildFolders } from "../../server/src/queries/rebuilds/folders";
import { rebuilds } from "../../server/src/queries/rebuilds/rebuilds";
import { packSnapshot } from "../../server/src/queries/rebuilds/snapshot";
import { EarlierFinder } from "../../server/src/service/rebuilds/earlier-files";
import { Workspace } from "../../server/src/workspace/workspace";
import "../graph/support";
import { fixture } from "../support/fixture";

export function git(folder: string, ...words: string[]) {
  const all = ["-C", folder, "-c", "user.name=x", "-c", "user.email=x@example.com", ...words];
  return execFileSync("git", all, { encoding: "utf8" }).trim();
}

export function commitAll(folder: string) {
  if (!fs.existsSync(path.join(folder, ".git"))) git(folder, "init", "--quiet", "--initial-branch=main");
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--allow-empty", "--message", "Edit");
}

export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

export function project(text: string) {
  const made = fixture(text);
  const { root, at, workspace } = made;
  return {
    ...made,
    replace(file: string, old: string, replacement: string) {
      const before = fs.readFileSync(at(file), "utf8");
      if (!before.includes(old)) throw new Error(`${file} does not hold ${old}`);
      fs.writeFileSync(
        at(file),
        before.replace(old, () => replacement),
      );
    },
    /** What the uncommitted changes rebuild. */
    async uncommitted(target = "x") {
      workspace.refresh();
      const { files: earlier } = await new EarlierFinder().find(buildFolders(workspace), "HEAD");
      const settings = { ...workspace.settings, earlier };
      const baseline = packSnapshot(new Workspace(root, settings), { targets: [target] });
      const found = finish(rebuilds(workspace, { targets: [target], baseline, earlier }));
      return {
        ...found,
        ids: found.rebuilds.map(({ recipe, task }) => `${recipe}.${task}`).sort(),
        places: found.causes.map(({ file, line }) => `${file && path.basename(file)}:${line}`),
      };
    },
  };
}
