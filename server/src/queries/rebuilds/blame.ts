/**
 * Finds the line that made each difference. Often that is where the differing text stands. But a class may have
 * computed the text from what was edited, and then the edited statement that is most closely tied to it is named.
 */
import { libraryDefinition } from "../../analysis/python-library";
import { compositionOf } from "../../analysis/rewrites";
import type { Datastore } from "../../datastore/datastore";
import { display, lineOf, type Operation } from "../../datastore/model";
import type { Variant } from "../../evaluate/recipe";
import { allInclusions } from "../../evaluate/results";
import type { HashedTask } from "../../signature/hashes/task-hash";
import { evaluateFile } from "../../workspace/evaluation";
import { appliesTo } from "../../workspace/recipe-files";
import type { Workspace } from "../../workspace/workspace";
import type { Difference } from "./differences";
import type { Edits, Suspect } from "./edits";
import { leadOf, type Lead, type Spot } from "./leads";

export interface Blame {
  spot: Spot | undefined;
  /** Where the differing text was written, if that is elsewhere. */
  through?: Spot;
  /** The spot is in a file that has been edited. */
  edited: boolean;
}

/** How many steps of references an edit may lie behind a difference. */
const MOST_STEPS = 4;
const NAME = /[A-Za-z_][\w-]*/g;

/** For the differences of one variant, which all have their record from `sinceMs`, if from the stamps. */
export function blameAll(
  workspace: Workspace,
  edits: Edits,
  variant: Variant,
  asked: readonly [HashedTask, Difference][],
  sinceMs: number | undefined,
): Blame[] {
  const blamer = new Blamer(workspace, edits, variant, sinceMs);
  const leads = asked.map(([task, difference]) => leadOf(workspace, variant.store, task, difference));
  const plain = asked.map(([task, difference], index) => {
    const lead = leads[index] as Lead;
    return blamer.plain(task, difference, lead) ?? blamer.choice(lead);
  });
  const known = plain.flatMap((blame) => (blame?.edited && blame.spot) || []);
  return leads.map((lead, index) => plain[index] ?? blamer.indirect(lead, known));
}

class Blamer {
  private readonly suspects: Suspect[];
  private readonly store: Datastore;

  constructor(
    private readonly workspace: Workspace,
    private readonly edits: Edits,
    private readonly variant: Variant,
    private readonly sinceMs: number | undefined,
  ) {
    const { recipe, store } = variant;
    const read = allInclusions(variant.inclusions).map(({ file }) => file);
    const appends = [...edits.earlier.keys()].filter(
      (file) => file.endsWith(".bbappend") && appliesTo(file, recipe.path),
    );
    const files = new Set([...workspace.build().configurationFiles(), ...read, ...appends]);
    this.suspects = [...files].flatMap((file) => edits.suspects(file, sinceMs));
    this.store = store;
  }

  /** Undefined unless the difference plainly stands in an edited place. */
  plain(task: HashedTask, difference: Difference, { spot, literal }: Lead): Blame | undefined {
    const { edits, sinceMs } = this;
    const { kind, name } = difference;
    const local = kind === "file" && difference.old !== null && task.files.find((file) => file.name === name);
    if (local) {
      const file = this.workspace.tree.identify(local.path);
      // Another folder of the search path may have come to hold a file of this name.
      if (!edits.isEdited(file, sinceMs) && this.suspects.length > 0) return undefined;
      return { spot: { file, line: edits.firstDifference(file) ?? 1 }, edited: true };
    }
    const defined =
      kind === "value" &&
      /^\w+(?:\.\w+)+$/.test(name) &&
      libraryDefinition(evaluateFile(this.workspace, this.variant.recipe.path), name);
    if (defined && difference.old?.split("\n")[0] !== difference.new?.split("\n")[0]) {
      const { file, range } = defined;
      return { spot: { file, line: edits.firstDifference(file, range.start.line) ?? range.start.line }, edited: true };
    }
    if (!spot) return undefined;
    const holder = this.suspects.find((suspect) => suspect.text !== "" && covers(suspect, spot));
    const isSure =
      holder?.old !== undefined || (literal && sinceMs !== undefined && edits.isEdited(spot.file, sinceMs));
    return isSure ? { spot, edited: true } : undefined;
  }

  /** A flag that has both the old and the new word is an option, and the list of its variable chooses between them. */
  choice({ added, removed, spot }: Lead): Blame | undefined {
    const isFlag = ({ statement }: Suspect): boolean => "flag" in statement && statement.flag !== undefined;
    const nameOf = ({ statement }: Suspect): string | undefined =>
      statement.kind === "assignment" ? this.namesOf(statement.key.text).at(-1) : undefined;
    const option = this.suspects.find(
      (one) => one.old === undefined && isFlag(one) && mentions(one.text, added) && mentions(one.text, removed),
    );
    const name = option && nameOf(option);
    const [list, other] = this.suspects.filter((one) => name !== undefined && !isFlag(one) && nameOf(one) === name);
    return list && !other ? { spot: { file: list.file, line: list.line }, through: spot, edited: true } : undefined;
  }

  /** `known` are the edits that other differences of this variant have shown. */
  indirect(lead: Lead, known: readonly Spot[]): Blame {
    const { suspects } = this;
    if (suspects.length === 0) return { spot: lead.spot, edited: false };
    const steps = this.stepsBehind(lead);
    const includers = lead.spot ? this.includers(lead.spot.file) : [];
    const scoreOf = (suspect: Suspect): number => {
      const { statement, text, old } = suspect;
      const key = statement.kind === "directive" ? undefined : statement.key?.text;
      const names = key === undefined ? (`${text} ${old ?? ""}`.match(NAME) ?? []) : this.namesOf(key);
      const tasks = statement.kind === "directive" && statement.keyword.endsWith("task");
      const step = Math.min(...(key !== undefined || tasks ? names : []).map((name) => steps.get(name) ?? Infinity));
      // A line that has both the old and the new word is an option, which another line has chosen.
      const says =
        (mentions(text, lead.added) && !mentions(text, lead.removed)) ||
        (old !== undefined && mentions(old, lead.removed));
      const tie =
        (step < Infinity ? 2 - step / MOST_STEPS + ("flag" in statement && statement.flag ? 0 : 0.1) : 0) +
        (includers.some((spot) => covers(suspect, spot)) ? 2.5 : 0) +
        (says && (step < Infinity || old !== undefined || lead.added.some((word) => word.length > 6)) ? 2 : 0) +
        (known.some((spot) => covers(suspect, spot)) ? 3 : 0);
      return tie > 0 && old !== undefined ? tie + 10 : tie;
    };
    const [best, second] = suspects
      .map((suspect) => ({ suspect, score: scoreOf(suspect) }))
      .sort((a, b) => b.score - a.score);
    const certain = suspects.filter(({ old }) => old !== undefined);
    const isClear = best && best.score > 0 && (best.suspect.old !== undefined || best.score > (second?.score ?? 0));
    const chosen = isClear ? best.suspect : certain.length === 1 ? certain[0] : undefined;
    const files = new Set(suspects.map(({ file }) => file));
    const [file] = files;
    const spot: Spot | undefined = chosen
      ? (known.find((each) => covers(chosen, each)) ?? { file: chosen.file, line: chosen.line })
      : file !== undefined && files.size === 1 && file !== lead.spot?.file
        ? { file, line: null }
        : undefined;
    return spot ? { spot, through: lead.spot, edited: true } : { spot: lead.spot, edited: false };
  }

  /** By name: how many references lie between it and the difference. Python's reads are taken from its text. */
  private stepsBehind({ names, operation }: Lead): Map<string, number> {
    const steps = new Map(names.flatMap((name) => this.namesOf(name)).map((name) => [name, 0]));
    const follow = (source: Operation, step: number): void => {
      const statement = source.origin.run?.place?.statement;
      const code = statement?.kind === "function" || statement?.kind === "def" ? statement.body.text : "";
      for (const name of `${display(source.text)} ${code}`.match(NAME) ?? [])
        if (!steps.has(name) && this.store.table.get(name)) steps.set(name, step);
    };
    if (operation) follow(operation, 1);
    for (const [name, step] of steps) {
      if (step < MOST_STEPS)
        for (const piece of compositionOf(this.store, name).pieces) follow(piece.operation, step + 1);
    }
    return steps;
  }

  /** A key as written may end in overrides and `append`. */
  private namesOf(key: string): string[] {
    const parts = key.split(this.store.context.dialect.separator);
    return this.store.context.dialect.separator === ":"
      ? parts.slice(0, 1)
      : [key, key.replace(/_(?:append|prepend|remove)\b.*|(?<=[A-Z\d])_[a-z$].*/, "")];
  }

  /** The statements through which a file came to be read. */
  private includers(file: string): Spot[] {
    const all = allInclusions([...this.variant.recipe.configuration.log.inclusions, ...this.variant.inclusions]);
    const spots: Spot[] = [];
    for (let inner = file; spots.length < all.length;) {
      const from = all.find((inclusion) => inclusion.file === inner && !inclusion.repeated)?.from;
      if (!from) break;
      spots.push({ file: (inner = from.file), line: lineOf(from) });
    }
    return spots;
  }
}

function covers({ file, statement, text }: Suspect, spot: Spot): boolean {
  const line = spot.line ?? 0;
  return text !== "" && file === spot.file && statement.line <= line && line <= statement.endLine;
}

function mentions(text: string, words: readonly string[]): boolean {
  const whole = new Set(text.split(/[\s"',;\\]+|file:\/\//));
  return words.some((word) => whole.has(word));
}
