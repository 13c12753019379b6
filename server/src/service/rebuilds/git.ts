/**
 * Reads a git repository. Only commands that list and print stored objects are run: `git status` and `git diff` would
 * start the filters that the repository's config names.
 */
import { execFile } from "node:child_process";
import { toHostPath } from "../../host/paths";
import { UsageError } from "../../workspace/settings";

export interface TreeEntry {
  id: string;
  isLink: boolean;
}

/** Of what these commands could start, that leaves nothing: a monitor of the files, and the fetch of a partial clone. */
const OPTIONS = ["--no-pager", "--literal-pathspecs", "-c", "core.fsmonitor="];
const ENVIRONMENT = { GIT_ALLOW_PROTOCOL: "none", GIT_NO_LAZY_FETCH: "1", GIT_OPTIONAL_LOCKS: "0", LC_ALL: "C" };
/** Git sets these for a hook, and they would turn every command to the hook's repository. */
const REDIRECTING = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$/;

/** Its methods throw `UsageError`. Paths are relative to `root`. */
export class Repository {
  constructor(readonly root: string) {}

  /** Undefined where the repository knows no such commit. */
  async commit(revision: string): Promise<string | undefined> {
    const output = await this.run(["rev-parse", "--verify", "--quiet", `${revision}^{commit}`], "", 1);
    return /^[0-9a-f]{40,64}$/.exec(output.toString().trim())?.[0];
  }

  /** Without submodules, which are repositories of their own. */
  async tree(commit: string): Promise<Map<string, TreeEntry>> {
    const entries = new Map<string, TreeEntry>();
    for (const line of await this.list("ls-tree", "-z", "-r", "--full-tree", commit)) {
      const [, mode, id = "", path = ""] = /^(\d+) blob (\w+)\t(.*)$/s.exec(line) ?? [];
      if (mode !== undefined) entries.set(path, { id, isLink: mode === "120000" });
    }
    return entries;
  }

  /** The commit at which `commit` has a submodule. */
  async submodule(commit: string, path: string): Promise<string | undefined> {
    const [line = ""] = await this.list("ls-tree", "-z", "--full-tree", commit, "--", path);
    return /^160000 commit (\w+)/.exec(line)?.[1];
  }

  tracked(): Promise<string[]> {
    return this.list("ls-files", "-z", "--cached");
  }

  /** The files in these folders that git neither tracks nor ignores. */
  untracked(folders: readonly string[]): Promise<string[]> {
    return this.list(
      "ls-files",
      "-z",
      "--others",
      "--exclude-standard",
      "--",
      ...folders.map((folder) => folder || "."),
    );
  }

  async contents(ids: readonly string[]): Promise<Uint8Array[]> {
    if (ids.length === 0) return [];
    const output = await this.run(["cat-file", "--batch"], `${ids.join("\n")}\n`);
    let at = 0;
    return ids.map((id) => {
      const start = output.indexOf("\n", at) + 1;
      const size = Number(/ blob (\d+)\n$/.exec(output.toString("latin1", at, start))?.[1]);
      if (Number.isNaN(size))
        throw new UsageError(`The repository ${this.root} lacks the object ${id}. Fetch it first.`);
      at = start + size + 1;
      // A copy, since a worker would be sent the whole of the output with each part of it.
      return new Uint8Array(output.subarray(start, start + size));
    });
  }

  private async list(...words: string[]): Promise<string[]> {
    return (await this.run(words)).toString().split("\0").slice(0, -1);
  }

  private run(words: readonly string[], input = "", harmlessCode?: number): Promise<Buffer> {
    const inherited = Object.entries(process.env).filter(([name]) => !REDIRECTING.test(name));
    const env = { ...Object.fromEntries(inherited), ...ENVIRONMENT };
    const all = [...OPTIONS, "-C", toHostPath(this.root), ...words];
    return new Promise((resolve, reject) => {
      const child = execFile("git", all, { env, encoding: "buffer", maxBuffer: 2 ** 30 }, (error, stdout, stderr) => {
        if (!error || error.code === harmlessCode) return resolve(stdout);
        if (error.code === "ENOENT")
          return reject(new UsageError("To compare with a revision, git must be installed."));
        const said = stderr.toString().trim() || error.message;
        reject(new UsageError(`git cannot read ${toHostPath(this.root)}: ${said}`));
      });
      child.stdin?.on("error", () => undefined).end(input);
    });
  }
}
