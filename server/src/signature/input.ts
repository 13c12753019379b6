/** One key as a signature sees it: the text that is hashed, and the other keys that it leads to. */
import type { Datastore } from "../datastore/datastore";
import type { Trace } from "../datastore/expand";
import { display, isTruthy, wordsOf, type MetadataError, type Unknown, type Value } from "../datastore/model";
import type { CodeFacts } from "../python/code-reader";
import type { SignatureRules } from "./rules";

export interface Input {
  kind: "variable" | "flag" | "shell" | "python" | "library";
  /** As it is hashed: `varvals` in BitBake's sigdata. */
  value: string | null;
  /** The keys that its signature takes in: `gendeps`. */
  needs: readonly string[];
  /** The same before ignored and excluded names are taken out, with those that it only tests for a word. */
  reads: readonly string[];
  /** The functions of the metadata and of its libraries that it calls. */
  calls: readonly string[];
  unknown: Unknown | undefined;
  /** Its expansion fails. */
  error: MetadataError | undefined;
  /** Python logs an error during its expansion, and goes on. */
  logged?: MetadataError | undefined;
  /** BitBake's parser refuses its code. */
  fault?: CodeFacts["fault"];
}

export type Question = (rules: SignatureRules) => Value;

export interface Asked {
  answers: [Question, Value][];
  /** It rests on an expansion of its own text, and so on more than `answers`. */
  expands: boolean;
}

const NONE: readonly string[] = [];
const LISTING_FLAGS = ["prefuncs", "postfuncs", "exports"];

/** `asked` is told of all that the result rests on, besides the key's own record. */
export function inputOf(rules: SignatureRules, key: string, asked: Asked): Input {
  const reading = new InputReading(rules, key, asked);
  const { value, unknown, error, logged } = rules.store.attempt(() => reading.printed(reading.hashedText()));
  const { kind, reads, calls, tested, excluded, fault } = reading;
  const needs = [...reads].filter((name) => !rules.ignored.has(name) && !excluded.includes(name));
  return {
    kind,
    value: value === null ? null : display(value),
    needs,
    reads: [...reads, ...[...tested.keys()].filter((name) => !reads.has(name))],
    calls,
    unknown,
    error,
    logged,
    fault,
  };
}

// A closure made inside a reading would keep that recipe's datastore alive for as long as the question is kept.
function valueQuestion(name: string): Question {
  return ({ store }) => store.get(name);
}

function flagQuestion(name: string, flag: string): Question {
  return ({ store }) => store.getFlag(name, flag);
}

function keyQuestion(name: string): Question {
  return ({ isKey }) => isKey(name);
}

function unprintable(key: string): Unknown {
  return { kind: "failed", reason: `${key} holds a Python object whose text may differ in each run`, place: undefined };
}

class InputReading {
  kind: Input["kind"] = "variable";
  readonly reads = new Set<string>();
  readonly calls: string[] = [];
  /** By variable: the words that it has been tested for. */
  readonly tested = new Map<string, Set<string>>();
  excluded = NONE;
  fault: Input["fault"];
  private readonly store: Datastore;

  constructor(
    private readonly rules: SignatureRules,
    private readonly key: string,
    private readonly asked: Asked,
  ) {
    this.store = rules.store;
  }

  /** Throws `MetadataError`. */
  hashedText(): Value {
    const { key, store, rules } = this;
    const library = key.includes(".") && rules.scope.readCode("library", key, store);
    if (library) return this.libraryText(library);
    if (key.endsWith("]")) return this.flagText(...(key.slice(0, -1).split("[") as [string, string]));

    const flags = store.table.get(store.normalise(key))?.flags;
    const flag = (name: string): Value => (flags?.has(name) ? this.ask(flagQuestion(key, name)) : null);
    const stated = wordsOf(flag("vardeps"));
    this.excluded = wordsOf(flag("vardepsexclude"));
    const isFunction = flags?.has("func") === true && isTruthy(store.getFlag(key, "func", false));
    if (isFunction) this.kind = isTruthy(store.getFlag(key, "python", false)) ? "python" : "shell";

    let value = flags?.has("vardepvalue") ? flag("vardepvalue") : isFunction ? this.codeText() : this.valueText(store);
    if (isFunction && !flags.has("vardepvalue")) this.add(LISTING_FLAGS.flatMap((name) => wordsOf(flag(name))));
    if (flags?.has("vardepvalueexclude") && typeof value === "string") {
      for (const part of display(store.getFlag(key, "vardepvalueexclude", false)).split("|"))
        value = value.replaceAll(part, "");
    }
    for (const name of flags?.keys() ?? NONE) if (rules.countsFlag(name)) this.reads.add(`${key}[${name}]`);
    this.add(stated);
    return value;
  }

  /** A list or a dictionary is hashed as Python prints it. */
  printed(value: Value): Value {
    if (typeof value !== "object" || value === null) return value;
    const text = this.rules.scope.print(value);
    if (text === undefined) this.store.context.unknown ??= unprintable(this.key);
    return text ?? display(value);
  }

  private libraryText(facts: CodeFacts): Value {
    const dropped = this.rules.configuration.store.words(this.key, "vardepsexclude");
    this.kind = "library";
    this.take(facts, this.tested);
    const text = this.withTests(facts.digest ?? "", this.tested);
    // The flag takes away references and calls, but not the tests for words.
    this.excluded = dropped;
    return text;
  }

  private flagText(name: string, flag: string): Value {
    this.kind = "flag";
    if (flag === "vardepvalueexclude" && this.store.context.dialect.selectiveContains) return "";
    const raw = this.store.getFlag(name, flag, false);
    if (typeof raw === "string" && raw.includes("${"))
      this.traced(this.tested, (trace) => this.store.expand(raw, { name, flag, trace }));
    return raw;
  }

  private codeText(): Value {
    const { codeStore, exported } = this.rules;
    if (this.kind === "shell") {
      this.add(exported);
      return this.valueText(codeStore);
    }
    const text = codeStore.getRaw(this.key);
    if (typeof text === "string") this.parse("python", text);
    return this.withTests(text, this.tested);
  }

  private valueText(from: Datastore): Value {
    const name = from.normalise(this.key);
    const composition = from.compose(name);
    const isPlain =
      this.kind === "variable" && typeof composition.value === "string" && !composition.value.includes("${");
    const expanded =
      isPlain || composition.value === null
        ? from.getRaw(name)
        : this.traced(this.tested, (trace) => from.unfiltered(name, composition, trace));
    if (this.kind === "shell" && typeof expanded === "string" && !from.context.unknown) this.parse("shell", expanded);
    let value = this.withTests(composition.value, this.tested);

    const removals = [...new Set(from.matchedRemovals(name, composition).map(({ text }) => text))].sort();
    for (const [index, removal] of removals.entries()) {
      const tested = new Map<string, Set<string>>();
      const trace: Trace = { references: new Set(), snippets: [] };
      this.store.expand(removal, { trace });
      // BitBake follows the references of the first removal alone, and the calls of none.
      if (index === 0) this.add(trace.references);
      for (const code of trace.snippets) {
        const facts = this.rules.scope.readCode("python", code, this.store);
        if (facts) this.take({ ...facts, calls: NONE, references: index === 0 ? facts.references : NONE }, tested);
      }
      value = this.withTests(`${display(value)}\n_remove of ${removal}`, tested);
    }
    return value;
  }

  private traced(tested: Map<string, Set<string>>, expand: (trace: Trace) => Value): Value {
    const trace: Trace = { references: this.reads, snippets: [] };
    const value = expand(trace);
    this.asked.expands = true;
    for (const code of trace.snippets) {
      const facts = this.rules.scope.readCode("python", code, this.store);
      if (facts) this.take(facts, tested);
    }
    return value;
  }

  private parse(language: "python" | "shell", text: string): void {
    const facts = this.rules.scope.readCode(language, text, this.store);
    this.fault = facts?.fault;
    if (facts) this.take(facts, this.tested);
  }

  private take({ references, calls, contains }: CodeFacts, tested: Map<string, Set<string>>): void {
    this.add(references);
    for (const name of calls) {
      if (!this.isDefined(name)) continue;
      this.reads.add(name);
      if (!this.calls.includes(name)) this.calls.push(name);
    }
    for (const [name, words] of contains) tested.set(name, new Set([...(tested.get(name) ?? NONE), ...words]));
  }

  private add(names: Iterable<string>): void {
    for (const name of names) this.reads.add(name);
  }

  private isDefined(name: string): boolean {
    const { store, rules } = this;
    if (name.includes(".") && rules.scope.readCode("library", name, store)) return true;
    return this.ask(keyQuestion(name)) === true;
  }

  private ask(question: Question): Value {
    const answer = question(this.rules);
    this.asked.answers.push([question, answer]);
    return answer;
  }

  /** A test for a word puts only its outcome into the signature, so that the list's other words rebuild nothing. */
  private withTests(value: Value, tested: ReadonlyMap<string, Set<string>>): Value {
    const { selectiveContains } = this.store.context.dialect;
    if (tested.size === 0 && (!selectiveContains || isTruthy(value))) return value;
    let text = isTruthy(value) ? display(this.printed(value)) : "";
    for (const name of [...tested.keys()].sort()) {
      if (selectiveContains && (this.excluded.includes(name) || this.rules.ignored.has(name))) continue;
      const present = wordsOf(this.ask(valueQuestion(name)));
      for (const item of [...(tested.get(name) ?? NONE)].sort())
        text += `\n${name}{${item}} = ${wordsOf(item).every((word) => present.includes(word)) ? "Set" : "Unset"}`;
    }
    return text;
  }
}
