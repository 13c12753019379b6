/** An override that can never be on. */
import { EDIT_WORDS } from "../../../analysis/key-parts";
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { taskNames } from "../../../graph/summary";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { Build } from "../../../workspace/build";
import type { Workspace } from "../../../workspace/workspace";
import { definitionsOf, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { expandKnown, isEdit, packageVariables } from "../../evidence/keys";
import { fitsTemplate, namesIn } from "../../evidence/names/file-names";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { areSiblings, slipFor } from "../../evidence/names/near-names";
import { isNamedOnlyIn, ownMachineNames } from "../../evidence/names/own-machines";
import { isKnownOverride, overridesIn, possibleOverrides } from "../../evidence/names/possible-overrides";
import { layersOf, namesRead } from "../../evidence/names/readers";
import { packagesOf } from "../../evidence/packages";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";
import { firstOldSeparator } from "./old-override-syntax";

const SYNONYMS = new Map([
  ["add", "append"],
  ["delete", "remove"],
  ["del", "remove"],
]);

export const noSuchOverride: Rule = {
  code: "no-such-override",
  severity: "warning",
  summary: "A key has an override that can never be on, so the line never applies.",
  explanation: `The layers' machines, tunes, distros and classes say which overrides there can be. A layer may serve machines
that are not here, so an unknown override is reported only with evidence: it is close to a real one, to one that its file has often, or to \`append\`, it
lacks a prefix such as \`class-\` or \`pn-\`, it is a variable without its \`\${}\`, it is named like the layer's own machines and only this file has it, or it is the end of a name that takes \`_\`. \`pn-\` with another recipe's name is never
on in a recipe, and in a configuration it is reported where it just misses one.`,
  example: { wrong: 'DEPENDS:append:class-nativ = " zlib"', right: 'DEPENDS:append:class-native = " zlib"' },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    const { store, variants } = checked;
    for (const definition of checked.definitions) {
      for (const part of definition.parts) {
        const { text } = part;
        const [, edit, rest = ""] = /^(append|prepend|remove)[_-](.*\$\{.*)$/.exec(text) ?? [];
        if (edit !== undefined) {
          const meant =
            packageVariables(store).has(definition.name) && /\$\{B?PN/.test(rest)
              ? `${rest}:${edit}`
              : `${edit}:${rest}`;
          yield report(definition, part, meant, `BitBake takes ${text} for an override that is never on`);
        }
        if (/^\$\{B?PN\}/.test(text)) yield* afterPackage(checked, definition, part) ?? [];
        if (isEdit(part) || /[${]/.test(text) || variants.some((variant) => variant.store.overrides().has(text)))
          continue;
        if (text.startsWith("pn-")) yield* ofOtherRecipe(checked, definition, part);
        else if (store.context.dialect.separator !== ":" && !text.startsWith("class-")) continue;
        else if (text.startsWith("task-")) yield* ofTask(checked, definition, part);
        else if (!packagesOf(store).has(text)) {
          const reports = afterPackage(checked, definition, part) ?? [
            ...unknown(layersOf(checked), store, definition, part),
          ];
          if (reports.length > 0 && !isOwnWord(checked, definition, text)) yield* reports;
        }
      }
    }
  },
  *file({ workspace, build, source }) {
    if (!isSettingsFile(workspace, build, source.path)) return;
    const { store } = build.configuration();
    if (store.context.dialect.separator !== ":") return;
    for (const definition of definitionsOf(source, store)) {
      for (const part of definition.parts) {
        if (part.text.startsWith("pn-")) yield* ofNoRecipe(workspace, build, definition, part);
        if (isEdit(part) || /\$\{|^(?:pn|task|tune|layer)-/.test(part.text) || store.overrides().has(part.text))
          continue;
        const layers = layerNames(workspace, build);
        const [found] = unknown(layers, store, definition, part);
        if (found) yield found;
        else if (namesRecipe(layers, build, store, definition, part))
          yield report(definition, part, `pn-${part.text}`, `A recipe's name is an override only after pn-`);
      }
    }
  },
};

/** A key that was converted by half, as `RDEPENDS:x-tools_arm` is. */
function afterPackage(checked: CheckedRecipe, definition: Definition, part: Word): Report[] | undefined {
  const { store } = checked;
  const [, owner, condition = ""] = /^((?:\$\{\w+\}|[^_$])+)_([a-z][\w.-]*)$/.exec(part.text) ?? [];
  if (owner === undefined || store.context.dialect.separator !== ":" || part !== definition.parts[0]) return undefined;
  if (
    !packagesOf(store).has(expandKnown(store, owner) ?? "") ||
    firstOldSeparator(store, definition.key.text) !== undefined
  )
    return undefined;
  if (
    packagesOf(store).has(expandKnown(store, part.text) ?? "") ||
    !possibleOverrides(layersOf(checked)).has(condition)
  )
    return undefined;
  return [
    report(definition, part, `${owner}:${condition}`, `With _ before it, ${condition} is a part of the package's name`),
  ];
}

/** The layers of a distro need not all be here, so only a near miss is reported. */
function* ofNoRecipe(workspace: Workspace, build: Build, definition: Definition, part: Word): Generator<Report> {
  const name = part.text.replace(/^pn-(?:nativesdk-|lib\w?\d\d-)?|-(?:native|cross.*)$/g, "");
  const names = build.recipeFiles().byName();
  if (name.includes("$") || names.has(name) || names.has(part.text.slice("pn-".length))) return;
  const meant = slipFor(name, names.keys());
  // A recipe may set its own PN, and a file may have lines for two recipes that are named alike.
  if (meant === undefined || definition.source.text.includes(`pn-${meant}`)) return;
  // Short names lie close together, so in a file that also serves absent layers they prove nothing.
  const absent = new Set(definition.source.text.match(/(?<=:pn-)[\w.+-]+/g)?.filter((other) => !names.has(other)));
  if (name.length < 8 && absent.size > 3) return;
  if (
    layerNames(workspace, build)
      .recipesWith(name)
      .some(({ text }) => new RegExp(`\\b${escaped(name)}(?![\\w-])`).test(text))
  )
    return;
  yield report(definition, part, part.text.replace(name, meant), `No recipe is named ${name}`);
}

/** Before an `:append`, a word may be a package or an image type, for which a variable's reader puts the key together. */
function namesRecipe(layers: LayerNames, build: Build, store: Datastore, definition: Definition, part: Word): boolean {
  const { name, parts, source } = definition;
  const isCondition = parts.slice(0, parts.indexOf(part)).some(isEdit);
  if (!isCondition && (packageVariables(store).has(name) || isComputed(layers, name, part.text))) return false;
  if (isKnownOverride(layers, part.text, source)) return false;
  return build.recipeFiles().byName().has(part.text);
}

/** A package, an image type or the like stands after the name, and the variable's reader puts the key together. */
function isComputed(layers: LayerNames, name: string, word: string): boolean {
  return layers.someCode(
    name,
    ({ templates, words }) => words.has(`${name}:${word}`) || templates.some(({ start }) => start === `${name}:`),
  );
}

/** The recipe may make overrides of its own, or read the whole key by name. */
function isOwnWord(checked: CheckedRecipe, { name }: Definition, word: string): boolean {
  const key = `${name}:${word}`;
  return (
    checked.own.some(
      (source) =>
        overridesIn(source).given.includes(word) ||
        (namesIn(source).set.has("OVERRIDES") && namesIn(source).words.has(word)),
    ) || checked.once(namesRead).some(({ words }) => words.has(key))
  );
}

function* ofOtherRecipe(checked: CheckedRecipe, { source, parts }: Definition, part: Word): Generator<Report> {
  const name = part.text.slice("pn-".length);
  const own = checked.store.text("BPN");
  // A class, an include, or a recipe that another includes, may serve the recipe of that name. So may a variant.
  if (/\.(?:inc|bbclass)$/.test(source.path) || name.includes(own) || parts.some(({ text }) => text.includes("${")))
    return;
  if (source.path !== checked.recipe.file && source.path.endsWith(".bb")) return;
  const base = source.path.slice(source.path.lastIndexOf("/") + 1);
  if (
    checked.store.read("PN").unknown ||
    layersOf(checked)
      .recipesWith(base)
      .some((other) => other !== source && other.path.includes(`/${name}`))
  )
    return;
  yield {
    source,
    span: part,
    message: `${part.text} is on only in the recipe ${name}, which never sees the lines of this one. Move the line to local.conf or the distro's file, or to a bbappend of ${name}.`,
  };
}

function* ofTask({ store }: CheckedRecipe, definition: Definition, part: Word): Generator<Report> {
  const overrides = taskNames(store).map((task) => `task-${task.slice("do_".length).replaceAll("_", "-")}`);
  if (overrides.includes(part.text)) return;
  const meant = nearest(part.text.replace(/^task-do[_-]/, "task-").replaceAll("_", "-"), overrides, 1);
  if (meant !== undefined) yield report(definition, part, meant, `No task turns on the override ${part.text}`);
}

function* unknown(layers: LayerNames, store: Datastore, definition: Definition, part: Word): Generator<Report> {
  const { name, source, parts, key } = definition;
  const { text } = part;
  if (isKnownOverride(layers, text, source) || firstOldSeparator(store, key.text) !== undefined) return;
  const possible = possibleOverrides(layers);

  const never = `No machine, distro or variant of these layers has the override ${text}`;
  const [, edit, rest] = /^(append|prepend|remove)[_-](.+)$/.exec(text) ?? [];
  const isVariable = /^[A-Z_]+$/.test(text) && store.overrides().has(store.text(text));
  const meantEdit = edit
    ? `${edit}:${rest ?? ""}`
    : (SYNONYMS.get(text) ?? nearest(text, EDIT_WORDS, text.length > 6 ? 2 : 1));
  const spelling = isVariable ? `\${${text}}` : meantEdit;
  if (spelling !== undefined) {
    yield report(definition, part, spelling, `BitBake takes ${text} for an override that is never on`);
    return;
  }

  // After an `:append` a word can only be a condition.
  const isFirst = part === parts[0];
  const computed = (): boolean => isComputed(layers, name, text);
  const prefixed = ["class", "libc", "toolchain"]
    .map((prefix) => `${prefix}-${text}`)
    .find((other) => possible.has(other));
  const joined =
    text.includes("_") && text.split("_").every((word) => possible.has(word)) ? text.replaceAll("_", ":") : undefined;
  const meant =
    prefixed ??
    joined ??
    (text.startsWith("virtclass-")
      ? nearest(text.slice(4), possible, 0)
      : slipFor(
          text,
          [...possible, ...repeatedIn(source, store, text)].filter((other) => !areSiblings(text, other)),
        ));
  if (meant !== undefined) {
    const forPackage = isFirst && packageVariables(store).has(name) && !/^(?:class|libc)-/.test(meant);
    if (!forPackage && (packageVariables(store).has(name) || !isFirst || !computed()))
      yield report(definition, part, meant, never);
    return;
  }
  if (isOfLostMachine(layers, store, definition, part) && !computed()) {
    const message = `${never}, and no other file names it, so this line never applies. Correct the name, or remove the line.`;
    yield { source, span: part, message };
    return;
  }
  const whole = `${name}_${expandKnown(store, text) ?? text}`;
  if (
    part !== parts[0] ||
    (store.table.get(name)?.value !== undefined && !name.startsWith("do_") && !name.startsWith("pkg_"))
  )
    return;
  const isRead =
    [...layers.shared(whole), namesIn(source)].some(({ words }) => words.has(whole)) ||
    // One that already ends with a recipe's or a layer's name is whole.
    (/^(?:PREFERRED|LAYER|BBFILE|VIRTUAL)[^a-z]*$/.test(name) &&
      layers.someCode(whole, (names) => fitsTemplate(names, whole)));
  if (isRead && !computed())
    yield report(definition, { ...part, start: key.start }, whole, `${text} is no override, but the end of a name`);
}

/** The conditions that a file has on several lines, if it has `word` on only one. */
function repeatedIn(source: SourceFile, store: Datastore, word: string): string[] {
  const all = definitionsOf(source, store).flatMap(({ name, parts }) =>
    parts.slice(packageVariables(store).has(name) ? 1 : 0).map(({ text }) => text),
  );
  const isRepeated = (text: string): boolean => all.indexOf(text) !== all.lastIndexOf(text);
  return isRepeated(word) ? [] : all.filter(isRepeated);
}

/** The file sets the same variable for machines of its own layer, and has this override for one that is not among them. */
function isOfLostMachine(
  layers: LayerNames,
  store: Datastore,
  { source, name, parts }: Definition,
  part: Word,
): boolean {
  if (layers.build.isPartial() || !/^[a-z\d][\w.-]+$/.test(part.text)) return false;
  if (part === parts[0] && packageVariables(store).has(name)) return false;
  const machines = ownMachineNames(layers, source);
  const isForOwn = (other: Definition): boolean =>
    other.name === name && other.parts.some(({ text }) => machines.has(text));
  const words = part.text.split("-");
  // A table may have rows for other processors, or for another layer's boards, and those are named otherwise.
  const isAkin = (machine: string): boolean => machine.split("-").filter((word) => words.includes(word)).length > 1;
  return (
    [...machines].some(isAkin) &&
    definitionsOf(source, store).some(isForOwn) &&
    isNamedOnlyIn(layers, source, part.text)
  );
}

function report({ source }: Definition, span: Word, meant: string, trouble: string): Report {
  return {
    source,
    span: { start: span.start, end: span.end },
    message: `${trouble}, so this line never applies. Did you mean ${meant}?`,
    fixes: [{ ...replacement(span, meant), guess: true }],
  };
}
