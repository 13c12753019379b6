/** Gathers the names that the checked files depend on, each with its place and the variants that need it. */
import { nameInVariant, namesInWord, namespaceOf, needsOf } from "../../analysis/dependency-words";
import { variantName } from "../../analysis/labels";
import { listTests } from "../../analysis/recipe/list-tests";
import type { Datastore } from "../../datastore/datastore";
import type { Variant } from "../../evaluate/recipe";
import type { Namespace } from "../../graph/catalogue";
import { bareName, variantPrefixes } from "../../graph/names";
import { dependencyNames, requiredFeatures, summarise } from "../../graph/summary";
import { findExpansions, splitWords } from "../../syntax/expansions";
import type { SourceFile } from "../../syntax/reader";
import type { Assignment, Span } from "../../syntax/statements";
import { definitionsOf, type CheckedRecipe, type Definition } from "../checked-recipe";
import { expandKnown, isEdit } from "../evidence/keys";
import { isMultilib } from "../evidence/trial";
import type { CheckedConfiguration } from "../rule";
import type { Dependency } from "./question";

/** A word of a list of dependencies, as it is written. */
interface ListedWord extends Span {
  source: SourceFile;
  text: string;
  namespace: Namespace;
  /** The overrides that must be active for its line to count. */
  conditions: string[];
  /** For a word of a task's flag. */
  owner?: { task: string; flag: string };
  option?: string;
  excluded?: boolean;
}

/** What the fields of a PACKAGECONFIG flag hold. */
const FIELDS = [undefined, undefined, "build", "runtime", "runtime"] as const;
/** One call, whose results are whole words. */
const CHOICE = /^\$\{@\s*bb\.utils\.\w+\([^()]*\)\s*\}$/;
const OF_MACHINES =
  /^(?:(?:MACHINE|DISTRO)_\w*EXTRA_R(?:DEPENDS|RECOMMENDS)|EXTRA_IMAGEDEPENDS|TOOLCHAIN_TARGET_TASK)$/;
const INSTALL_LISTS = ["IMAGE_INSTALL", "CORE_IMAGE_EXTRA_INSTALL", "VIRTUAL-RUNTIME_init_manager"];
/** These keep packages out of an image. */
const EXCLUDING = /^(?:BAD_RECOMMENDATIONS|PACKAGE_EXCLUDE)$/;

export function dependenciesOf(checked: CheckedRecipe): Dependency[] {
  const { build, recipe, base } = checked;
  const words = checked.definitions.flatMap(wordsOfDefinition);
  // A recipe that BBFILES does not select may well have its providers beside it.
  if (words.length === 0 || checked.lacksLayer || !build.recipeFiles().spelling(recipe.file)) return [];
  // Multilib gives every recipe its variants, whether or not anyone means to build them.
  const variants = recipe.variants().filter((one) => !one.skip && !isMultilib(one) && !needsOf(one).doubtful);
  const { multiconfig, store } = recipe.configuration;
  const prefixes = variantPrefixes(store);
  const installing = new Set(variants.filter(installsPackages));
  return words.flatMap((word) => {
    const { source, start, end, text, namespace, owner, option, excluded } = word;
    const asked = {
      kind: "dependency",
      file: source.path,
      start,
      end,
      recipe: recipe.file,
      multiconfig,
      excluded,
    } as const;
    const found = new Map<string, Dependency>();
    for (const variant of new Set([base, ...variants])) {
      for (const [written, task] of entriesIn(variant.store, text, owner !== undefined)) {
        const key = `${bareName(written, prefixes)} ${task}`;
        const question = found.get(key) ?? { ...asked, namespace, name: written, task, option, needs: [] };
        const name = variants.includes(variant) && !excluded ? neededName(variant, word, written, task) : undefined;
        if (name !== undefined)
          question.needs.push({
            variant: variant.name,
            by: variantName(variant),
            name,
            installs: installing.has(variant),
          });
        if (name !== undefined || (variant === base && !text.includes("${@"))) found.set(key, question);
        if (name === text && variant === base && option === undefined && word.conditions.length === 0)
          question.features = [...requiredFeatures(base.store), ...base.store.words("ANY_OF_DISTRO_FEATURES")];
      }
    }
    const idle = listTests(text, start)
      .flatMap(({ results }) => results)
      .filter(
        ({ text: name }) =>
          /^[a-z][\w+./-]*$/.test(name) && !owner && !found.has(`${bareName(name, prefixes)} undefined`),
      )
      .map(({ text: name, ...span }): Dependency => ({ ...asked, ...span, namespace, name, option, needs: [] }));
    return [...found.values(), ...(CHOICE.test(text) ? idle : [])];
  });
}

/**
 * What a configuration file puts into every image, and as idle words its other lists of dependencies. The index is of the
 * user's own build, so for another machine or distro all are idle.
 */
export function installedBy({ workspace, build, configuration }: CheckedConfiguration, source: SourceFile) {
  const { store, multiconfig } = configuration;
  const words = definitionsOf(source, store)
    .filter(({ name }) => INSTALL_LISTS.includes(name) || OF_MACHINES.test(name) || EXCLUDING.test(name))
    .flatMap(wordsOfDefinition);
  const readings = words.length > 0 && build === workspace.build() ? INSTALL_LISTS.map((name) => store.read(name)) : [];
  const installed = readings.flatMap(({ value, unknown }) => (unknown ? [] : dependencyNames(value)));
  return words.flatMap(({ start, end, text, namespace, excluded }) =>
    namesInWord(store, text, false).map((name): Dependency => {
      const needs =
        namespace === "runtime" && !excluded && installed.includes(name)
          ? [{ variant: "", by: "", name, installs: true }]
          : [];
      return {
        kind: "dependency",
        file: source.path,
        start,
        end,
        recipe: undefined,
        multiconfig,
        namespace,
        name,
        needs,
        excluded,
      };
    }),
  );
}

function installsPackages({ store }: Variant): boolean {
  const packaged = store.words("PACKAGES").length > 0 ? !store.inherits("nopackages") : store.inherits("image");
  return packaged && store.overrides().has("class-target");
}

/** The name under which a variant needs what a word says, if the word counts there. */
function neededName(variant: Variant, word: ListedWord, written: string, task?: string): string | undefined {
  const { store } = variant;
  const { namespace, conditions, option, owner } = word;
  if (owner) {
    // BitBake reads these flags only on what is a task.
    const asker = summarise(variant).tasks.find(({ name }) => name === expandKnown(store, owner.task));
    const entries = owner.flag === "depends" ? asker?.depends : asker?.rdepends;
    const name = nameInVariant(variant, namespace, written);
    return [written, name].find((spelling) => entries?.includes(`${spelling}:${task}`));
  }
  if (option !== undefined && !store.words("PACKAGECONFIG").includes(option)) return undefined;
  if (!conditions.every((text) => store.overrides().has(expandKnown(store, text) ?? ""))) return undefined;
  // The native class makes foo-doc-native of ${PN}-doc.
  const spellings = [written, written.replace(/-native(?=-)/, "")];
  return spellings
    .map((spelling) => nameInVariant(variant, namespace, spelling))
    .find((name) => needsOf(variant)[namespace].has(name));
}

function wordsOfDefinition({ source, statement, name, parts }: Definition): ListedWord[] {
  if (statement.kind !== "assignment" || parts.some(({ text }) => text === "remove")) return [];
  const flag = statement.flag?.text;
  const within = (span: Span): (Span & { source: SourceFile; text: string })[] =>
    splitWords(source.text.slice(span.start, span.end)).map((word) => {
      const [start, end] = [span.start + word.start, span.start + word.end];
      return { source, start, end, text: source.text.slice(start, end).replace(/\\\r?\n/g, "") };
    });
  if (name === "PACKAGECONFIG" && flag !== undefined) {
    return (parts.length > 0 || !statement.operator.match(/^[?:]*=$/) ? [] : fieldsOf(source, statement)).flatMap(
      (field, index) => {
        const namespace = FIELDS[index];
        if (!namespace) return [];
        return within(field).map((word) => ({ ...word, namespace, conditions: [], option: flag }));
      },
    );
  }
  if (flag === undefined && (EXCLUDING.test(name) || name === "VIRTUAL-RUNTIME_init_manager"))
    return within(statement.value).map((word) => ({
      ...word,
      namespace: "runtime",
      conditions: [],
      excluded: EXCLUDING.test(name),
    }));
  const namespace = namespaceOf(name, flag);
  if (!namespace) return [];
  const overrides = parts.filter((part) => !isEdit(part)).map(({ text }) => text);
  const conditions = flag !== undefined ? [] : overrides.slice(/^R(?:DEP|REC|SUG)/.test(name) ? 1 : 0);
  const owner = flag === undefined ? undefined : { task: statement.key.text, flag };
  return within(statement.value).map((word) => ({ ...word, namespace, conditions, owner }));
}

function fieldsOf({ text }: SourceFile, { value }: Assignment): Span[] {
  const written = text.slice(value.start, value.end);
  const expansions = findExpansions(written);
  const commas = [...written.matchAll(/,/g)]
    .filter(({ index }) => !expansions.some(({ start, end }) => start <= index && index < end))
    .map(({ index }) => value.start + index);
  return [value.start - 1, ...commas].map((comma, index) => ({ start: comma + 1, end: commas[index] ?? value.end }));
}

/** A word of a task's flag that is not RECIPE:TASK is left to `bad-task-dependency`. */
function entriesIn(store: Datastore, text: string, inFlag: boolean): [name: string, task: string | undefined][] {
  const names = /[$()]/.test(text) ? namesInWord(store, text, false) : [text];
  return names.flatMap((entry): [string, string | undefined][] => {
    const [name = "", task, extra] = entry.split(":");
    return !inFlag ? [[entry, undefined]] : task === undefined || extra !== undefined ? [] : [[name, task]];
  });
}
