/** The answers to all the questions of one large check, on the disk with all that they rest on. */
import { createHash } from "node:crypto";
import { CacheFile } from "../../workspace/cache-files";
import { Reads, type Recording } from "../../workspace/file-tree";
import { Facts, indexKey, type Fact } from "../../workspace/index/index-cache";
import { recipeIndex } from "../../workspace/index/recipe-index";
import type { Workspace } from "../../workspace/workspace";
import type { Finding } from "../rule";
import type { Question } from "./question";

interface Stored {
  /** A digest of the questions, and of the list of recipes. */
  asked: string;
  facts: Fact[];
  findings: Finding[];
}

/** For fewer files, judging again is quicker than confirming. */
const LEAST_FILES = 20;

/** A lookup keeps what it has read from one round of questions for the next, so one recording spans them all. */
const recordings = new WeakMap<Workspace, Recording>();

/** Only for a workspace whose files do not change, as in a batch worker. */
export class AnswerCache {
  private readonly file: CacheFile<Stored> | undefined;
  private readonly asked: string;

  constructor(
    private readonly workspace: Workspace,
    questions: readonly Question[],
  ) {
    const files = [...new Set(questions.map(({ file }) => file))];
    const key = JSON.stringify([indexKey(workspace), workspace.settings.section, files]);
    const { recipes, appends } = workspace.build().recipeFiles();
    this.file = files.length < LEAST_FILES ? undefined : new CacheFile("answers", key);
    this.asked = this.file
      ? createHash("sha256")
          .update(JSON.stringify([questions, recipes, appends]))
          .digest("base64")
      : "";
  }

  recall(): Finding[] | undefined {
    const stored = this.file?.read();
    return stored?.asked === this.asked && new Facts(this.workspace).confirm(stored.facts)
      ? stored.findings
      : undefined;
  }

  recorded<Result>(work: () => Result): Result {
    const { tree } = this.workspace;
    tree.recording = recordings.get(this.workspace) ?? { reads: new Reads(), words: new Set() };
    recordings.set(this.workspace, tree.recording);
    try {
      return work();
    } finally {
      tree.recording = undefined;
    }
  }

  save(findings: Finding[]): void {
    const { workspace, file, asked } = this;
    const recording = recordings.get(workspace);
    if (!file || !recording) return;
    const { facts, entries } = recipeIndex(workspace).stored();
    const consulted = [...entries.values()].flatMap((entry) => entry.facts);
    const all = new Set([...facts, ...consulted, ...new Facts(workspace).of(recording.reads)]);
    file.write({ asked, facts: [...all], findings });
  }
}
