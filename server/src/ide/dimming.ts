/** The statements that have no effect in the shown variant. Where there is any doubt, a statement counts. */
import { inclusionsOf } from "../analysis/evaluation-facts";
import { explainedKey } from "../analysis/explained-key";
import { configurationNames } from "../analysis/file-search";
import { flagHistoryOf, historyOf, type Entry, type Idle } from "../analysis/history";
import { nameOfKey } from "../analysis/key-parts";
import { rangeOf, type Range } from "../analysis/locations";
import { inSlices, type Search } from "../analysis/texts";
import { display, lineOf, type Operation } from "../datastore/model";
import type { SourceFile } from "../syntax/reader";
import type { Statement } from "../syntax/statements";
import { evaluateFile, type EvaluatedFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

/**
 * The overrides that are conditions and nothing else. Others are switched on for a while (tasks, packages, image
 * types, multilibs) or are only a part of a name that some class reads (tunes, conversion commands).
 */
const CONDITION = new RegExp(
  "^(?:class-[a-z-]+|libc-(?:glibc|musl|newlib|picolibc|baremetal)|toolchain-(?:gcc|clang)|mingw32|darwin\\d*|" +
    "linux-(?:gnu|musl)\\w*|arm(?:eb|arch|v\\d\\w*)?|aarch64(?:_be)?|x86(?:-64|-x32|_64)?|i[3-6]86|" +
    "mips(?:arch|isa)?(?:[no]?\\d\\d)?(?:r\\d)?(?:el|eb)?|powerpc(?:64)?(?:le)?|riscv(?:32|64)|loongarch64|microblaze(?:el)?|nios2)$",
);

export function* dimmedRanges(workspace: Workspace, { file }: { file: string }): Search<Range[]> {
  if (workspace.settings.section.dimIneffectiveLines === false) return [];
  const evaluated = evaluateFile(workspace, file);
  if (evaluated.unused) return [];
  const { source, store } = evaluated;
  const judge = new Judge(evaluated);
  const histories = new Map<string, Entry[]>();
  const ranges: Range[] = [];
  yield* inSlices(source.statements, (statement) => {
    const written = writtenKey(statement);
    if (written === undefined) return;
    const flag = "flag" in statement ? statement.flag?.text : undefined;
    const key = explainedKey(store, written, flag !== undefined);
    const id = `${key}[${flag ?? ""}]`;
    const history = histories.get(id) ?? (flag === undefined ? historyOf(store, key) : flagHistoryOf(store, key, flag));
    histories.set(id, history);
    // A file that is read twice has two entries for the line.
    const own = history.filter(({ operation: { origin } }) => {
      return !origin.run && origin.place?.file === source.path && lineOf(origin.place) === statement.line;
    });
    if (own.length > 0 && own.every(({ operation, idle }) => idle && judge.isSure(operation, idle)))
      ranges.push(rangeOf(source, statement));
  });
  return ranges;
}

/** `export A = "x"` exports A whatever becomes of the value, and a `:=` may run Python that writes. */
function writtenKey(statement: Statement): string | undefined {
  if (statement.kind === "function") return statement.anonymous ? undefined : statement.key?.text;
  if (statement.kind !== "assignment" || statement.exported) return undefined;
  return statement.operator === ":=" && statement.value.text.includes("${@") ? undefined : statement.key.text;
}

/** The history says what is not in the final value. This also asks whether anything else may have seen it. */
class Judge {
  private machines: Set<string> | undefined;
  private early: Set<string> | undefined;
  private read: Reads[] | undefined;

  constructor(private readonly evaluated: EvaluatedFile) {}

  isSure(operation: Operation, idle: Idle): boolean {
    const { store, build, variant, workspace } = this.evaluated;
    const name = nameOfKey(operation.key, store);
    // A line of the configuration may take effect in any recipe, and missing layers or Python may add overrides.
    const overridesHold = (): boolean => workspace.pythonOff === undefined && !build.isPartial();
    switch (idle.why) {
      case "late":
        return true;
      case "inactive": {
        const isCondition = (word: string): boolean =>
          this.isMachine(word) ||
          (variant !== undefined && CONDITION.test(word) && !store.words("PACKAGES").includes(word));
        if (!idle.certain || !idle.overrides.some(isCondition) || !overridesHold()) return false;
        // `A:x += ...` is stored under its own key, where anyone may read it.
        return !this.reads().some(({ keys }) =>
          keys.some((key) => key.length > name.length && operation.key.startsWith(key)),
        );
      }
      case "overridden":
        return variant !== undefined && overridesHold() && !this.isReadEarly(name);
      case "weak":
      case "replaced":
      case "deleted":
        // Before Python replaced the value, other Python may have read it.
        return !idle.by.origin.run && idle.by.origin.step === operation.origin.step && !this.isReadEarly(name);
      case "unused":
        return false;
    }
  }

  private isMachine(word: string): boolean {
    this.machines ??= new Set(configurationNames(this.evaluated, "machine"));
    return this.machines.has(word);
  }

  /** Whether a `:=`, `require` or `inherit` may have read the variable, directly or not, before it was final. */
  private isReadEarly(name: string): boolean {
    const { store } = this.evaluated;
    if (!this.early) {
      this.early = new Set([...store.overrideInputs, ...this.reads().flatMap(({ early }) => early)]);
      for (const other of this.early) {
        const keys = [other, ...(store.table.get(other)?.overrides.map(({ key }) => key) ?? [])];
        for (const { text } of keys.flatMap((key) => store.history(key)))
          for (const next of namesIn(display(text), store.isFunction(other))) this.early.add(next);
      }
    }
    return this.early.has(name);
  }

  private reads(): Reads[] {
    const { evaluated } = this;
    return (this.read ??= inclusionsOf(evaluated).flatMap(({ file, repeated }) =>
      repeated ? [] : readsOf(evaluated.workspace.source(file)),
    ));
  }
}

interface Reads {
  /** The names that are expanded while the file is read. */
  early: string[];
  /** The keys with overrides that it reads, up to any computed part. */
  keys: string[];
}

const knownReads = new WeakMap<SourceFile, Reads>();

function readsOf(source: SourceFile): Reads {
  let reads = knownReads.get(source);
  if (reads) return reads;
  const immediate = source.statements.flatMap((statement) => {
    if (statement.kind === "directive") return statement.argument.text;
    return statement.kind === "assignment" && statement.operator === ":=" ? statement.value.text : [];
  });
  const keys = [...source.text.matchAll(/(?:\$\{|getVar\(\s*f?["'])(\w+(?::|_(?![A-Z]))[\w:-]*)/g)];
  reads = {
    early: immediate.flatMap((text) => namesIn(text, false)),
    keys: [...new Set(keys.map((match) => match[1] ?? ""))],
  };
  knownReads.set(source, reads);
  return reads;
}

/** In Python, any word may be a name. */
function namesIn(text: string, python: boolean): string[] {
  return text.match(python || text.includes("${@") ? /[\w-]+/g : /(?<=\$\{)[\w-]+/g) ?? [];
}
