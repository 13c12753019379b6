/**
 * The answers to the questions of one large check, on the disk with all that they rest on.
 *
 * An answer rests on its own file, on what recipes offer, and on the outlines by which likely recipes are found. Most
 * edits change no offer and no outline, so the answers for all other files stand.
 */
import { createHash } from "node:crypto";
import { append } from "../../graph/catalogue";
import { withoutTasks, type Summary } from "../../graph/summary";
import { CacheFile } from "../../workspace/cache-files";
import { Reads, type Recording } from "../../workspace/file-tree";
import { Facts, indexKey, type Fact } from "../../workspace/index/index-cache";
import { outlineOf } from "../../workspace/index/likely";
import { recipeIndex } from "../../workspace/index/recipe-index";
import { isMetadata } from "../../workspace/mentions";
import type { Workspace } from "../../workspace/workspace";
import type { Finding } from "../rule";
import type { Question } from "./question";

/** A digest of something that is made from files, with the facts about them. */
type Derived = [facts: Fact[], digest: string];

interface Stored {
  /** A digest of the list of recipes. */
  listing: string;
  facts: Fact[];
  /** By metadata file. */
  outlines: Map<string, Derived>;
  /** By recipe. The facts that many recipes share are among `facts`. */
  offers: Map<string, Derived>;
  /** By file: a digest of its text and its questions, and their answers. */
  answers: Map<string, [asked: string, findings: Finding[]]>;
}

/** For fewer files, judging again is quicker than confirming. */
const LEAST_FILES = 20;
/** More than this many changed recipes are better evaluated by all workers. */
const FEW = 12;

/** A lookup keeps what it has read from one round of questions for the next, so one recording spans them all. */
const recordings = new WeakMap<Workspace, Recording>();

/** Only for a workspace whose files do not change, as in a batch worker. */
export class AnswerCache {
  /** The questions that have no answer that still holds. */
  readonly open: Question[];
  /** The answers to the others. */
  readonly known: Finding[] = [];
  private readonly file: CacheFile<Stored> | undefined;
  private readonly facts: Facts;
  private readonly stored: Stored;
  private readonly asked = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    questions: readonly Question[],
  ) {
    const byFile = new Map<string, Question[]>();
    for (const question of questions) append(byFile, question.file, question);
    const key = JSON.stringify([indexKey(workspace), workspace.settings.section]);
    this.file = byFile.size < LEAST_FILES ? undefined : new CacheFile("answers", key);
    this.facts = new Facts(workspace);
    this.stored = this.load();
    for (const [file, own] of this.file ? byFile : []) {
      const asked = digest([this.facts.now("content", file), own]);
      const [before, findings = []] = this.stored.answers.get(file) ?? [];
      if (before === asked) this.known.push(...findings);
      else this.asked.set(file, asked);
    }
    this.open = questions.filter(({ file }) => !this.file || this.asked.has(file));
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

  /** `findings` are the answers to `open`. */
  save(findings: Finding[]): void {
    const { workspace, file, stored } = this;
    const recording = recordings.get(workspace);
    if (!file || !recording) return;
    const { facts, entries } = recipeIndex(workspace).stored();
    const common = new Set([...stored.facts, ...facts]);
    for (const fact of this.facts.of(recording.reads)) {
      const [aspect, path] = fact;
      if (aspect !== "content" || !isMetadata(path)) common.add(fact);
      else if (!stored.outlines.has(path)) stored.outlines.set(path, [[fact], this.outline(path)]);
    }
    const users = new Map<Fact, number>();
    for (const entry of entries.values()) for (const fact of entry.facts) users.set(fact, (users.get(fact) ?? 0) + 1);
    for (const [fact, count] of users) if (count > FEW) common.add(fact);
    for (const [path, entry] of entries)
      stored.offers.set(path, [entry.facts.filter((fact) => !common.has(fact)), offersIn(entry.summaries)]);
    for (const [path, asked] of this.asked) stored.answers.set(path, [asked, []]);
    for (const finding of findings) stored.answers.get(finding.file)?.[1].push(finding);
    file.write({ ...stored, facts: [...common] });
  }

  private load(): Stored {
    const { recipes, appends } = this.workspace.build().recipeFiles();
    const listing = this.file ? digest([recipes, appends]) : "";
    const stored = this.file?.read();
    const facts = stored?.listing === listing ? this.facts.confirm(stored.facts) : undefined;
    const offers = (path: string): string => offersIn(recipeIndex(this.workspace).summariesOf([path]));
    return stored &&
      facts &&
      this.holds(stored.outlines, (path) => this.outline(path)) &&
      this.holds(stored.offers, offers)
      ? { ...stored, facts }
      : { listing, facts: [], outlines: new Map(), offers: new Map(), answers: new Map() };
  }

  /** Those whose files have changed are taken out, and come back with their new facts when the answers are saved. */
  private holds(all: Map<string, Derived>, derive: (path: string) => string): boolean {
    const changed = [...all].filter(([, [facts]]) => !this.facts.confirm(facts));
    for (const [path] of changed) all.delete(path);
    return changed.length <= FEW && changed.every(([path, [, before]]) => derive(path) === before);
  }

  private outline(path: string): string {
    return digest(this.recorded(() => outlineOf(this.workspace.tree.files, path)));
  }
}

function offersIn(summaries: readonly Summary[]): string {
  return digest(summaries.map(withoutTasks));
}

function digest(data: unknown): string {
  return createHash("sha256").update(JSON.stringify(data)).digest("base64").slice(0, 22);
}
