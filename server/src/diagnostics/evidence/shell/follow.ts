/** Follows a shell function through its calls, loops and plain conditions, to the commands that it runs. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { isTruthy, type Place } from "../../../datastore/model";
import { readShell } from "../../../syntax/shell-script";
import type { Chain, Choice, Command, Loop, Step } from "../../../syntax/shell-steps";
import { fieldsOf, UNKNOWN, wordPieces } from "../../../syntax/shell-words";
import type { Word } from "../../../syntax/statements";

/** One command, as BitBake and the shell expand it. Any text may hold `UNKNOWN`. */
export interface Run extends Context {
  name: string;
  /** The word that `name` comes from. */
  word: Word;
  parameters: Field[];
  /** The files that it writes with `>`. */
  outputs: Field[];
  /** Where it runs. */
  folder: string;
}

export interface Field {
  text: string;
  word: Word;
}

interface Context {
  /** Whether it runs in this build. */
  when: "always" | "perhaps" | "never";
  /** Whether its failure is only an answer, as in a condition or before `||`. */
  tolerated: boolean;
  /** The function that says it. */
  place: Place | undefined;
}

const MOST_RUNS = 3000;
const MOST_CALLS = 8;
/** They only print, or fail the task. */
const LOGGING = /^(?:bb(?:plain|note|warn|error|fatal|fatal_log|debug)|die)$/;
/** Inline Python may write to the datastore, unless it only asks the usual questions. */
const MAY_WRITE = /\$\{@(?! *(?:bb|oe)\.utils\.(?:contains|contains_any|filter|conditional)\([^()]*\) *\})/;
/** The folder is kept among the variables, so that a branch treats both alike. */
const FOLDER = "PWD";
const NO_WORD: Word = { text: "", start: 0, end: 0 };

/** The code of a place that is not `wanted` is not read, and counts as one command that is not known. */
export function follow(store: Datastore, name: string, wanted?: (place: Place | undefined) => boolean): Run[] {
  const follower = new Follower(store, folderOf(store, name), wanted);
  follower.call(name, { when: "always", tolerated: false, place: undefined });
  return follower.runs;
}

/** One definition alone, as if it ran: a package's script, or a part of `task` that this build leaves out. */
export function followDefinition(store: Datastore, place: Place, task?: string): Run[] {
  const follower = new Follower(store, task === undefined ? UNKNOWN : folderOf(store, task));
  if (place.statement?.kind === "function")
    follower.code(place.statement.body.text, { when: "never", tolerated: false, place });
  return follower.runs;
}

function folderOf(store: Datastore, task: string): string {
  return store.words(task, "dirs").at(-1) ?? store.text("B");
}

/** Absolute and plain, if its start is known. */
export function pathOf({ folder }: Run, { text }: Pick<Field, "text">): string {
  return text.startsWith(UNKNOWN) || (folder.startsWith(UNKNOWN) && !text.startsWith("/"))
    ? UNKNOWN
    : posix.resolve("/", folder, text);
}

class Follower {
  readonly runs: Run[] = [];
  private variables: Map<string, string>;
  private readonly calls: string[] = [];
  /** Set once a `return` or its like may have cut the rest short. */
  private mayHaveLeft = false;
  private scratch: Datastore | undefined;

  constructor(
    private readonly store: Datastore,
    folder: string,
    private readonly wanted: (place: Place | undefined) => boolean = () => true,
  ) {
    this.variables = new Map([[FOLDER, folder || UNKNOWN]]);
  }

  call(name: string, context: Context): void {
    const left = this.mayHaveLeft;
    this.calls.push(name);
    const { error } = this.store.attempt(() => {
      for (const { text, operation } of this.store.compose(name).pieces) {
        const { place } = operation.origin;
        if (this.wanted(place)) this.code(text, { ...context, place });
        else this.passOver(text, { ...context, place });
      }
      return null;
    });
    if (error) this.unknown(context);
    this.calls.pop();
    this.mayHaveLeft = left || this.runs.some((run) => run.name === "exit" && isSuccess(run));
  }

  code(text: string, context: Context): void {
    const script = readShell(text);
    if (script) this.steps(script.steps, context);
    else this.unknown(context);
  }

  private passOver(text: string, context: Context): void {
    this.unknown(context);
    if (/\bcd\s|^\s*\w+_do_\w+$/m.test(text)) this.variables.set(FOLDER, UNKNOWN);
  }

  /** Gives whether the last step succeeds, if that is known. */
  private steps(steps: readonly Step[], context: Context): boolean | undefined {
    let result;
    for (const step of steps) result = this.step(step, context);
    return result;
  }

  private step(step: Step, context: Context): boolean | undefined {
    if (this.runs.length >= MOST_RUNS) {
      if (this.runs.at(-1)?.name !== UNKNOWN) this.unknown({ ...context, when: "perhaps" });
      return undefined;
    }
    switch (step.kind) {
      case "command":
        return this.command(step, this.mayHaveLeft ? narrowed(context, undefined) : context);
      case "chain":
        return this.chain(step, context);
      case "not":
        return opposite(this.step(step.step, { ...context, tolerated: true }));
      case "braces":
        return this.steps(step.body, context);
      case "if":
        this.choice(step, context);
        break;
      case "for":
        this.loop(step, context);
        break;
      case "subshell":
        this.apart(step.body, context);
        break;
      case "perhaps":
        this.branch(step.body, context, undefined);
        break;
      case "function":
        this.unknown(context);
    }
    return undefined;
  }

  private chain({ operator, left, right }: Chain, context: Context): boolean | undefined {
    const first = this.step(left, { ...context, tolerated: true });
    if (operator.text !== "&&" && operator.text !== "||") return (this.apart([right], context), undefined);
    const goesOn = operator.text === "&&" ? first : opposite(first);
    const second = this.branch([right], context, goesOn);
    if (goesOn !== undefined) return goesOn ? second : first;
    // Whatever comes first, `&& false` fails and `|| true` succeeds.
    return second === (operator.text === "||") ? second : undefined;
  }

  private choice({ condition, then, otherwise }: Choice, context: Context): void {
    const holds = this.steps(condition, { ...context, tolerated: true });
    this.branch(then, context, holds);
    this.branch(otherwise, context, opposite(holds));
  }

  private loop({ variable, values, body }: Loop, context: Context): void {
    const items = values.flatMap((word) => this.fields(word)).map(({ text }) => text);
    for (const item of values.length > 0 ? items : [UNKNOWN]) {
      const value = item.replace(/[*?]|\[.*?\]/g, UNKNOWN);
      this.variables.set(variable, value);
      this.branch(body, context, value.includes(UNKNOWN) ? undefined : true);
    }
  }

  private apart(steps: readonly Step[], context: Context): void {
    const before = new Map(this.variables);
    this.steps(steps, context);
    this.variables = before;
  }

  private branch(steps: readonly Step[], context: Context, taken: boolean | undefined): boolean | undefined {
    if (taken === true || steps.length === 0) return this.steps(steps, context);
    const before = new Map(this.variables);
    const outcome = this.steps(steps, narrowed(context, taken));
    for (const [name, value] of taken === false ? [] : this.variables)
      if (before.get(name) !== value) before.set(name, UNKNOWN);
    this.variables = before;
    return outcome;
  }

  private command(command: Command, context: Context): boolean | undefined {
    if (command.substitutions.length > 0) this.apart(command.substitutions, { ...context, tolerated: true });
    const [first] = command.words;
    if (!first || first.text === "export" || first.text === "local") {
      for (const word of [...command.assignments, ...command.words.slice(1)]) this.assign(word);
      if (command.redirections.length === 0) return undefined;
    }
    if (first && LOGGING.test(first.text)) return undefined;
    const [{ text: name } = { text: ":" }, ...parameters] = command.words.flatMap((word) => this.fields(word));
    const outputs = command.redirections.flatMap(({ operator, target }) =>
      target && /^&?>[>|]?$/.test(operator.text) ? this.fields(target) : [],
    );
    const folder = this.variables.get(FOLDER) ?? UNKNOWN;
    const run = { ...context, name, word: first ?? NO_WORD, parameters, outputs, folder };
    if (this.store.isFunction(name) && !this.calls.includes(name) && this.calls.length < MOST_CALLS) {
      for (let index = 0; index < 9; index++) this.variables.set(String(index + 1), parameters[index]?.text ?? "");
      this.runs.push({ ...run, name: ":", parameters: [] });
      this.call(name, context);
      for (let index = 1; index <= 9; index++) this.variables.delete(String(index));
      return undefined;
    }
    this.runs.push(run);
    if (name === "cd" || name === "pushd" || name === "popd") {
      const [target] = parameters;
      this.variables.set(FOLDER, target && !target.text.startsWith("-") ? pathOf(run, target) : UNKNOWN);
    }
    if (name === "read") for (const { text } of parameters) this.variables.set(text, UNKNOWN);
    if (name === "shift" || name === "set")
      for (let index = 1; index <= 9; index++) this.variables.delete(String(index));
    const leaves = /^(?:return|continue|break)$/.test(name) || (name === "exit" && isSuccess(run));
    this.mayHaveLeft ||= leaves && context.when !== "never";
    return outcomeOf(run);
  }

  private assign(word: Word): void {
    const [, name, value = ""] = /^(\w+)=([^]*)/.exec(word.text) ?? [];
    if (name === undefined) return;
    const fields = this.fields({ ...word, text: value });
    this.variables.set(name, fields.map(({ text }) => text).join(" "));
  }

  private fields(word: Word): Field[] {
    return fieldsOf(this.expand(word.text), (name) => this.variable(name)).map((text) => ({ text, word }));
  }

  private expand(text: string): string {
    if (!text.includes("${")) return text;
    const store = MAY_WRITE.test(text) ? (this.scratch ??= this.store.copy()) : this.store;
    const { value, unknown } = store.attempt(() => store.expand(text));
    if (typeof value !== "string" || unknown) return "$?";
    const hasCode =
      /[;|&<>\n]/.test(value) &&
      wordPieces(value).some((piece) => piece.kind === "literal" && !piece.quoted && /[;|&<>\n]/.test(piece.text));
    if (hasCode) this.unknown({ when: "perhaps", tolerated: true, place: undefined });
    return hasCode ? "$?" : value;
  }

  private variable(name: string): string | undefined {
    const { store, variables } = this;
    if (variables.has(name)) return variables.get(name);
    if (isTruthy(store.getFlag(name, "export", false))) return store.read(name).unknown ? undefined : store.text(name);
    // Only the scripts of packages are given it.
    return name === "D" ? "" : undefined;
  }

  private unknown(context: Context): void {
    this.runs.push({ ...context, name: UNKNOWN, word: NO_WORD, parameters: [], outputs: [], folder: UNKNOWN });
  }
}

function narrowed(context: Context, taken: false | undefined): Context {
  return { ...context, when: taken === false || context.when === "never" ? "never" : "perhaps" };
}

function opposite(outcome: boolean | undefined): boolean | undefined {
  return outcome === undefined ? undefined : !outcome;
}

function isSuccess({ parameters }: Run): boolean {
  return (parameters[0]?.text ?? "0") === "0";
}

/** Known for the tests that only compare words, which is how a recipe asks for a feature. */
function outcomeOf({ name, parameters }: Run): boolean | undefined {
  if (name === "true" || name === "false") return name === "true";
  const words = parameters.slice(0, name === "[" ? -1 : undefined).map(({ text }) => text);
  if ((name !== "[" && name !== "test") || words.some((word) => word.includes(UNKNOWN))) return undefined;
  const [left, middle, right] = words;
  if (words.length <= 1) return Boolean(left);
  if (words.length === 2 && (left === "-n" || left === "-z")) return (middle === "") === (left === "-z");
  if (words.length === 3 && (middle === "=" || middle === "!=")) return (left === right) === (middle === "=");
  return undefined;
}
