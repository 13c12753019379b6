/**
 * What `bblens check` found in each file, on the disk with all that the check read.
 *
 * Rules share what they have learnt of classes, configuration files and libraries, so one recipe's check may rest on
 * reads that were made for another. Only the files beside recipes therefore count for a single entry. Any other file
 * that was read counts for all of them, and so does the list of recipes.
 */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import { ancestors, isKernelFile } from "../host/paths";
import { CacheFile } from "../workspace/cache-files";
import { Reads, type Recording } from "../workspace/file-tree";
import { Facts, indexKey } from "../workspace/index/index-cache";
import { filesMentioning, prepareMentions } from "../workspace/mentions";
import { ASPECTS, type Fact } from "../workspace/observed";
import type { Workspace } from "../workspace/workspace";
import { checkedWith, configurationFindings, fileFindings, recipeFindings, type FileQuestion } from "./check";
import type { Outcome } from "./findings";

/** `read` is what a recipe has read. */
export type FileOutcome = Outcome & { read?: string[] };

/** What a worker has to add to the cache. */
export interface Addition {
  /** Those that this worker has not handed in before. */
  shared: Fact[];
  /** An `Entry` as JSON, so that only those that are wanted are ever unpacked. */
  entries: [file: string, entry: string][];
}

interface Entry {
  facts: Fact[];
  /** Each word that other files were searched for, with a digest of those that held it. */
  mentions: [word: string, files: string][];
  /** How much was asked for; see `scopeOf`. */
  scope: string;
  outcome: FileOutcome;
}

interface Stored {
  listing: string;
  shared: Fact[];
  entries: Map<string, string>;
}

const caches = new WeakMap<Workspace, OutcomeCache>();

/** Only for a workspace whose files do not change, as in a batch worker. */
export function outcomeCache(workspace: Workspace): OutcomeCache {
  const cache = caches.get(workspace) ?? new OutcomeCache(workspace);
  caches.set(workspace, cache);
  return cache;
}

export class OutcomeCache {
  private readonly facts: Facts;
  private readonly file: CacheFile<Stored>;
  private readonly listing: string;
  private readonly recipeFolders: Set<string>;
  private readonly handedIn = new Set<Fact>();
  /** What was read by a check that had to start again stays in here. */
  private recording: Recording = { reads: new Reads(), words: new Set() };
  private stored: Stored | undefined;

  constructor(private readonly workspace: Workspace) {
    const { tree, settings, layout } = workspace;
    const build = workspace.build();
    const { recipes, appends } = build.recipeFiles();
    const tops = [layout.buildDir, ...build.configuration().layers].map((folder) => tree.identify(folder));
    const folders = new Set([...recipes, ...appends].map((path) => posix.dirname(path)));
    this.facts = new Facts(workspace);
    this.file = new CacheFile("findings", `${indexKey(workspace)} ${JSON.stringify(settings.section)}`);
    this.listing = digest([...recipes, ...appends]);
    this.recipeFolders = new Set([...folders].map((folder) => tree.identify(folder)));
    for (const folder of tops.flatMap(ancestors)) this.recipeFolders.delete(folder);
  }

  /** The outcomes that still hold, by file. */
  recall(asked: readonly FileQuestion[], roots: readonly string[]): Map<string, FileOutcome> {
    const { entries } = this.load();
    const confirmed = asked.flatMap((question) => {
      const entry = JSON.parse(entries.get(question.file) ?? "null") as Entry | null;
      const holds = entry?.scope === this.scopeOf(question, entry?.outcome, roots) && this.facts.confirm(entry.facts);
      return holds ? { file: question.file, ...entry } : [];
    });
    prepareMentions(
      this.workspace,
      confirmed.flatMap(({ mentions }) => mentions.map(([word]) => word)),
    );
    return new Map(
      confirmed
        .filter(({ mentions }) => mentions.every(([word, holders]) => this.holdersOf(word) === holders))
        .map(({ file, outcome }) => [file, outcome]),
    );
  }

  checkConfiguration(): Addition & { outcome: Outcome } {
    const findings = this.recorded(() => configurationFindings(this.workspace));
    return { outcome: { findings, through: [] }, shared: this.sortReads().shared, entries: [] };
  }

  *check(question: FileQuestion, roots: string[]): Generator<undefined, Addition & { outcome: FileOutcome }> {
    const { file } = question;
    const steps = file.endsWith(".bb")
      ? recipeFindings(this.workspace, { file, roots })
      : fileFindings(this.workspace, question);
    let step = this.recorded(() => steps.next());
    for (; !step.done; step = this.recorded(() => steps.next())) yield;
    const outcome = step.value;
    const mentions = [...this.recording.words].map((word): [string, string] => [word, this.holdersOf(word)]);
    const { own, shared } = this.sortReads();
    const entry: Entry = { facts: own, mentions, scope: this.scopeOf(question, outcome, roots), outcome };
    // A limit on time may have been met only because the machine was busy.
    const lasting = !outcome.findings.some(({ code }) => code === "limit-exceeded");
    return { outcome, shared, entries: lasting ? [[file, JSON.stringify(entry)]] : [] };
  }

  save(additions: readonly Addition[]): void {
    const { shared, entries } = this.load();
    const all = [...shared, ...additions.flatMap((addition) => addition.shared)];
    this.file.write({
      listing: this.listing,
      shared: [...new Map(all.map((fact) => [fact.join(" "), fact])).values()],
      entries: new Map([...entries, ...additions.flatMap((addition) => addition.entries)]),
    });
  }

  private load(): Stored {
    if (this.stored) return this.stored;
    const stored = this.file.read();
    const holds = stored?.listing === this.listing && this.facts.confirm(stored.shared);
    return (this.stored = holds ? stored : { listing: this.listing, shared: [], entries: new Map() });
  }

  private recorded<Result>(work: () => Result): Result {
    const { tree } = this.workspace;
    tree.recording = this.recording;
    try {
      return work();
    } finally {
      tree.recording = undefined;
    }
  }

  /** Takes what has been recorded since the last time. */
  private sortReads(): { own: Fact[]; shared: Fact[] } {
    const { workspace, facts, recording } = this;
    this.recording = { reads: new Reads(), words: new Set() };
    const own: Fact[] = [];
    const configured = this.handedIn.size === 0 ? facts.of(workspace.build().configurationReads()) : [];
    const shared = [...configured, ...facts.of(workspace.libraryReads)].filter((fact) => !this.handedIn.has(fact));
    for (const aspect of ASPECTS) {
      for (const path of recording.reads[aspect]) {
        if (isKernelFile(path) || (aspect === "presence" && recording.reads.content.has(path))) continue;
        const fact = facts.now(aspect, path);
        if (this.handedIn.has(fact)) continue;
        (this.isBesideRecipes(path) || facts.isOutput(path) ? own : shared).push(fact);
      }
    }
    for (const fact of shared) this.handedIn.add(fact);
    return { own, shared };
  }

  /** A recipe's check covers those of its files that were asked for, and another file's may be of its text alone. */
  private scopeOf({ file, alone }: FileQuestion, outcome: FileOutcome | undefined, roots: readonly string[]): string {
    return outcome?.read ? checkedWith(this.workspace, file, outcome.read, roots).join("\0") : String(alone);
  }

  private isBesideRecipes(path: string): boolean {
    return ancestors(path).some((folder) => this.recipeFolders.has(folder));
  }

  private holdersOf(word: string): string {
    return digest(filesMentioning(this.workspace, word));
  }
}

function digest(texts: readonly string[]): string {
  return createHash("sha256").update(texts.join("\0")).digest("base64");
}
