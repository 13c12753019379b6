// A checkout's revision and branch, as the metadata's Python asks git for them.
import { expect, test } from "vitest";
import { fixture } from "../support/fixture";
import { commitAll, git } from "./support";

test("come from the .git folder, and follow commits, packed references and further work trees", () => {
  const { root, at, workspace, value, variant } = fixture(`
    def ask(d, command, folder="/.."):
        import subprocess
        done = subprocess.run(command, shell=True, cwd=d.getVar("TOPDIR") + folder, capture_output=True, text=True)
        return done.stdout.strip() if done.returncode == 0 else "none"
    REVISION = "\${@ask(d, 'git rev-parse HEAD', '/../meta-demo/recipes')}"
    BRANCH = "\${@ask(d, 'git rev-parse --abbrev-ref HEAD')}"
    OTHER = "\${@ask(d, 'git rev-parse --abbrev-ref HEAD', '/../other')}"
    DESCRIBED = "\${@ask(d, 'git describe')}"
  `);
  const read = (key: string) => (workspace.refresh(), value(key));
  expect([read("REVISION"), variant().store.read("REVISION").unknown]).toEqual(["none", undefined]);

  commitAll(root);
  expect([read("REVISION"), read("BRANCH")]).toEqual([git(root, "rev-parse", "HEAD"), "main"]);
  commitAll(root);
  git(root, "pack-refs", "--all");
  expect(read("REVISION")).toBe(git(root, "rev-parse", "HEAD"));
  git(root, "worktree", "add", "--quiet", "-b", "side/one", at("other"));
  git(root, "checkout", "--quiet", "--detach", "HEAD~");
  expect([read("REVISION"), read("BRANCH"), read("OTHER")]).toEqual([
    git(root, "rev-parse", "HEAD"),
    "HEAD",
    "side/one",
  ]);
  expect(variant().store.read("DESCRIBED").unknown?.reason).toContain("git describe");
});
