/** A task's signature holds the clock, or, in a recipe that all machines share, a machine's value. */
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { taskInputs, type TaskInputs } from "../../../signature/task-inputs";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import { isMachine } from "../../evidence/machines";
import { codeOf } from "../../evidence/names/file-names";
import { listedWords } from "../../evidence/shell/shipping";
import { awaitedBy } from "../../evidence/task-order";
import type { Report, Rule } from "../../rule";

const CLOCK = /(?:\$\{|getVar\(\s*['"])(DATETIME|DATE|TIME)(?=['"}])/;
const OF_MACHINE =
  /(?:\$\{|\(\s*['"])(MACHINE|MACHINE_ARCH|MACHINE_FEATURES|COMBINED_FEATURES|TUNE_FEATURES|DEFAULTTUNE)(?=['"}])/;

const MACHINE_NAME = /(?:\$\{|\(\s*['"])(MACHINE)(?=['"}])/;

export const clockInSignature: Rule = {
  code: "clock-in-signature",
  severity: "warning",
  summary: "A task's signature depends on `DATE`, `TIME` or `DATETIME`.",
  explanation: `The signature then differs from one parse to the next, so the task is run again and again, and BitBake reports
"metadata is not deterministic". The fix leaves the clock out of the signature.`,
  *recipe(checked) {
    for (const { definition, input, task } of readers(checked, CLOCK, checked.variants.slice(0, 1))) {
      const { source, statement, name } = definition;
      const line = `${name}[vardepsexclude] += "${input}"`;
      const end = source.text.includes("\r\n") ? "\r\n" : "\n";
      yield {
        ...placeOf(definition, input),
        message: `${input} is part of the signature of ${task}, which so changes with the clock: the task is run again, and BitBake may stop with "metadata is not deterministic". Add ${line}.`,
        fixes: [
          {
            title: `Leave ${input} out of the signature`,
            edits: [{ start: statement.start, end: statement.start, text: line + end }],
            guess: true,
          },
        ],
      };
    }
  },
};

export const machineInSignature: Rule = {
  code: "machine-in-signature",
  severity: "warning",
  summary: "A task depends on the machine, in a recipe that several machines share.",
  explanation: `All machines share one work folder and one package for a native or allarch recipe, and those of one tune do
for any recipe without \`MACHINE_ARCH\`. If its signature differs between them, each
change of machine builds it again, with all that depends on it. In an allarch recipe or a package group, a line for one
machine alone does the same, and so does a kernel module that a native variant recommends.`,
  unanimous: true,
  *recipe(checked) {
    // The file that is missing may set PACKAGE_ARCH.
    if (checked.lacksFile) return;
    const shared = checked.variants.filter(
      ({ store }) =>
        store.inherits("native") ||
        (store.inherits("allarch") && store.text("PACKAGE_ARCH") !== store.text("MACHINE_ARCH")),
    );
    for (const { definition, input, task, variant } of readers(checked, OF_MACHINE, shared)) {
      const { store } = variant;
      const isNative = store.inherits("native");
      const advice =
        forAllRecipes(checked, definition, input) ??
        (isNative ? "Keep this to the target, as with :class-target." : ownArchitecture(variant));
      yield {
        ...placeOf(definition, input),
        message: `All machines share ${store.text("PN")}, but its ${task} depends on ${input}, so it is built again for each. ${advice}`,
      };
    }
    yield* byOverride(checked);
    yield* throughKernel(checked);
    const { base, store } = checked;
    const byTune = store.overrides().has("class-target") && store.text("PACKAGE_ARCH") === store.text("TUNE_PKGARCH");
    // A recipe for some boards alone may never meet a second machine of its tune.
    if (!byTune || !store.text("TUNE_PKGARCH") || store.text("COMPATIBLE_MACHINE")) return;
    if (store.inherits("nopackages") || store.words("PACKAGES").length === 0) return;
    for (const { definition, input, task } of readers(checked, MACHINE_NAME, [base])) {
      const advice = forAllRecipes(checked, definition, input) ?? 'Set PACKAGE_ARCH = "${MACHINE_ARCH}".';
      yield {
        ...placeOf(definition, input),
        message: `Machines with the same tune share the packages of ${store.text("PN")}, but its ${task} depends on ${input}, so one may get another's. ${advice}`,
      };
    }
  },
};

/** A class of the whole build cannot make every recipe a machine's own. */
function forAllRecipes({ build }: CheckedRecipe, { source, name }: Definition, input: string): string | undefined {
  return build.configurationFiles().has(source.path)
    ? `If the result is the same for all, add ${name}[vardepsexclude] += "${input}".`
    : undefined;
}

function ownArchitecture({ store }: Variant): string {
  const where = store.inherits("packagegroup") ? "above the inherit lines" : "in place of inheriting allarch";
  return `Set PACKAGE_ARCH = "\${MACHINE_ARCH}" ${where}.`;
}

/** The kernel offers every name that starts so, even with -native at its end. */
function* throughKernel(checked: CheckedRecipe): Generator<Report> {
  const native = checked.variants.find(({ store, skip }) => !skip && store.inherits("native"));
  const words = native ? listedWords(checked, /^R(?:DEPENDS|RECOMMENDS)$/) : [];
  const word = words.find(({ written }) => written.startsWith("kernel-module-"));
  if (!native || !word) return;
  const { store } = native;
  const names = store.words("PACKAGES").flatMap((name) => store.words(`${word.definition.name}:${name}`));
  if (!names.includes(`${word.written}-native`)) return;
  const message = `All machines share ${store.text("PN")}, but this makes it wait for the machine's kernel. Keep it to the target, as with :append:class-target.`;
  yield { source: word.source, span: word.span, message };
}

function* byOverride(checked: CheckedRecipe): Generator<Report> {
  const { workspace, store, base, definitions } = checked;
  if (store.text("PACKAGE_ARCH") !== "all" || store.text("COMPATIBLE_MACHINE") || store.inherits("nopackages")) return;
  if (definitions.some(({ name }) => /^(?:PACKAGE_ARCH|COMPATIBLE_MACHINE)$/.test(name))) return;
  for (const { source, name, parts } of definitions) {
    const word =
      /^(?:RDEPENDS|RRECOMMENDS|SRC_URI|do_install)$/.test(name) &&
      parts.find((part) => !isEdit(part) && !part.text.includes("$") && isMachine(workspace, store, part.text));
    if (!word) continue;
    const message = `All machines share the packages of ${store.text("PN")}, but this line is for ${word.text} alone, so one may get another's. ${ownArchitecture(base)}`;
    yield { source, span: word, message };
    return;
  }
}

/** The statements through which an input gets into a task's signature; one for each input. */
function* readers({ definitions }: CheckedRecipe, pattern: RegExp, variants: Variant[]) {
  const told = new Set<string>();
  for (const definition of variants.length > 0 ? definitions : []) {
    const [, input] = pattern.exec(codeOf(definition.statement)) ?? [];
    if (input === undefined || told.has(input)) continue;
    for (const variant of variants.filter(({ skip }) => !skip)) {
      const { store } = variant;
      // The signature costs more than all other rules, so it is worked out last.
      const keys = [definition.name, expandKnown(store, definition.key.text) ?? []].flat();
      const isExcluded = (key: string): boolean => wordsOf(store.read(key, "vardepsexclude").value).includes(input);
      const held = keys.filter((key) => !isExcluded(key) && isInValue(variant, key, definition));
      if (held.length === 0 || isOwnValue(variant, input)) continue;
      const all = taskInputs(variant);
      const key = held.find((name) => dependsOn(all, name, input));
      const task = key && inBuildFirst(store, all.tasks).find((one) => one === key || all.reachedBy(one).has(key));
      if (!task || told.has(input)) continue;
      told.add(input);
      yield { definition, input, task, variant };
    }
  }
}

/** A task such as `do_checkuri` reads much, and runs only when it is asked for. */
function inBuildFirst(store: Datastore, tasks: readonly string[]): string[] {
  const built = awaitedBy(store, "do_build");
  return [...tasks.filter((task) => built.has(task)), ...tasks.filter((task) => !built.has(task))];
}

/** A test for a word makes no dependency on the list, but its outcome is hashed. */
function dependsOn({ inputs }: TaskInputs, key: string, input: string): boolean {
  const { needs = [], value } = inputs.get(key) ?? {};
  return needs.includes(input) || value?.includes(`\n${input}{`) === true;
}

/** The classes of shared recipes give some of a machine's variables a value of their own. */
function isOwnValue({ store }: Variant, input: string): boolean {
  return store
    .history(input)
    .some(({ flag, origin }) => !flag && /\/(?:native|allarch)\.bbclass$/.test(origin.place?.file ?? ""));
}

function isInValue({ store }: Variant, key: string, { statement }: Definition): boolean {
  return (
    store.attempt(() =>
      store.compose(key).pieces.some(({ operation }) => operation.origin.place?.statement === statement),
    ).value === true
  );
}

function placeOf({ source, statement }: Definition, input: string): Pick<Report, "source" | "span"> {
  const code = statement.kind === "function" ? statement.body : statement.value;
  const start = code.start + source.text.slice(code.start, code.end).search(new RegExp(`(?<=[{'"])${input}['"}]`));
  return { source, span: { start, end: start + input.length } };
}
