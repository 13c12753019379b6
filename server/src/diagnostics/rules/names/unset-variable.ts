/** A reference to a variable that nothing sets. */
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { findExpansions } from "../../../syntax/expansions";
import type { Span, Statement } from "../../../syntax/statements";
import type { SourceFile } from "../../../syntax/reader";
import { isClass, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { isEdit } from "../../evidence/keys";
import { namesIn, type FileNames } from "../../evidence/names/file-names";
import { inheritFix } from "../../evidence/names/inherit-fix";
import { classNameOf } from "../../evidence/names/layer-names";
import { slipFor } from "../../evidence/names/near-names";
import {
  classFamily,
  filesRead,
  inheritedBy,
  isConfigurable,
  layersOf,
  namesRead,
  neighbours,
  optionalClasses,
} from "../../evidence/names/readers";
import {
  isForShell,
  isPlainText,
  isShellVariable,
  matchesIn,
  readsScript,
  REFERENCE,
} from "../../evidence/names/references";
import { isClassMissed } from "../../evidence/names/unread";
import type { Repair, Report, Rule } from "../../rule";
import { replacement } from "../../wording";
import { unsetInSharedFile } from "./unset-in-shared-file";

interface Use {
  source: SourceFile;
  statement: Statement;
  name: string;
  span: Span;
  /** What becomes of it. */
  effect: string;
  /** Without the value, a path or a name is wrong, as against an option that is left out. */
  needed: boolean;
}

/** The rest of a `getVar`, and a method of its result. */
const METHOD = String.raw`(?:, *\w+)?\)\.\w+\(`;
const UNRUN = "BitBake does not run the Python around it, and leaves all of that as text";

export const unsetVariable: Rule = {
  code: "unset-variable",
  severity: "warning",
  summary: "`${NAME}`, or a name in Python, stands for a variable that nothing sets.",
  explanation: `BitBake leaves such a reference as it is, and a shell then makes it empty. It is reported where a close name is
set, where only a class that is not inherited sets it, where it is part of a path or a dependency, where it keeps inline Python from running, or where Python calls a method of it. A name that the shell, another
machine or distro, or any override sets is left alone, and so is text in single quotes. A class or a configuration file may
leave a name to recipes, so there only a close name is evidence, or a folder that no file of the layers sets.`,
  example: {
    wrong: "do_install() {\n    install -d ${D}${datdir}\n}",
    right: "do_install() {\n    install -d ${D}${datadir}\n}",
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const told = new Set<string>();
    const isUnset = (name: string): boolean =>
      checked.variants.every(({ store }) =>
        store.table.get(name)?.history?.operation.flag !== undefined
          ? store.getAssigned(name) === null
          : store.table.get(name) === undefined,
      );
    const uses = [
      ...checked.definitions.flatMap((definition) => [
        ...inKey(definition, isUnset),
        ...references(checked, definition, isUnset),
      ]),
      ...checked.own.flatMap((source) => inPython(source, isUnset)),
    ];
    // Outside a shell the harm is plainest.
    uses.sort((a, b) => Number(a.effect.includes("shell")) - Number(b.effect.includes("shell")));
    for (const use of uses) {
      if (told.has(use.name) || checked.incomplete) continue;
      for (const report of judge(checked, use)) {
        told.add(use.name);
        yield report;
      }
    }
  },
  file: unsetInSharedFile,
};

function references({ store }: CheckedRecipe, definition: Definition, isUnset: (name: string) => boolean): Use[] {
  const { source, statement } = definition;
  return matchesIn(definition, REFERENCE).flatMap(({ match: [, name = ""], span, before, after, inPython }) => {
    const at = { start: span.start + 2, end: span.end - 1 };
    if (inPython && isUnset(name) && staysUnrun(store, definition, span))
      return { source, statement, name, span: at, effect: UNRUN, needed: true };
    // A test is ready for an empty value.
    if (before.endsWith('"') && /^"\s+(?:!?=|\])/.test(after)) return [];
    if (!isUnset(name) || (isForShell(definition) && isPlainText(definition, span.start))) return [];
    // As in ${D}${PREFIX}${bindir}, which is a good path without it.
    const isPrefix = isForShell(definition) && after.startsWith("${");
    const inPath =
      /\$\{D\}\/?$/.test(before) || after.startsWith("/") || (!isForShell(definition) && /\/[\w.-]*$/.test(before));
    const isNeed = isDependency(store, definition);
    const effect = isNeed
      ? "BitBake looks for a provider of this very text"
      : isForShell(definition)
        ? "the shell makes it empty"
        : "the text stays as it is";
    return {
      source,
      statement,
      name,
      span: at,
      effect,
      needed: (inPath && !isPrefix && !isTestedForEmpty(definition, name)) || (!inPython && isNeed),
    };
  });
}

/** Whether the line names what this build needs. Under an override that is off, its machine may set the name. */
function isDependency(store: Datastore, { statement, name, parts }: Definition): boolean {
  if (statement.kind !== "assignment" || statement.flag || !/^(?:R?DEPENDS|IMAGE_INSTALL)$/.test(name)) return false;
  const conditions = parts.filter((part) => !isEdit(part)).slice(name === "RDEPENDS" ? 1 : 0);
  return !parts.some(({ text }) => text === "remove") && conditions.every(({ text }) => store.overrides().has(text));
}

/** Newer releases do not run inline Python that still holds a reference. */
function staysUnrun(store: Datastore, { source, statement }: Definition, span: Span): boolean {
  const text = source.text.slice(statement.start, statement.end);
  const at = span.start - statement.start;
  const code = findExpansions(text).find(({ kind, start, end }) => kind === "python" && start < at && at < end);
  if (!code) return false;
  const { value } = store.attempt(() => store.expand(text.slice(code.start, code.end).replaceAll("\\\n", "")));
  return typeof value === "string" && value.startsWith("${@");
}

/** Such a function is ready for a user who leaves the name unset. */
function isTestedForEmpty({ source, statement }: Definition, name: string): boolean {
  const test = new RegExp(`(?:\\[|\\btest|!|-[ao])\\s+-[nz]\\s+"?\\$\\{${escaped(name)}\\}"?\\s`);
  return test.test(source.text.slice(statement.start, statement.end));
}

function inKey({ source, statement, key }: Definition, isUnset: (name: string) => boolean): Use[] {
  return [...key.text.matchAll(REFERENCE)].flatMap(({ 1: name = "", index }) => {
    const span = { start: key.start + index + 2, end: key.start + index + 2 + name.length };
    return isUnset(name) ? { source, statement, name, span, effect: "this line never applies", needed: true } : [];
  });
}

function inPython(source: SourceFile, isUnset: (name: string) => boolean): Use[] {
  return source.statements.flatMap((statement) => {
    const code =
      statement.kind === "assignment"
        ? statement.value
        : "body" in statement
          ? statement.body
          : statement.kind === "directive"
            ? statement.argument
            : undefined;
    if (!code?.text.includes("(")) return [];
    const text = source.text.slice(code.start, code.end);
    return [...text.matchAll(PYTHON_READ)].flatMap(({ 0: call, 1: name = "", index }) => {
      if (!isUnset(name) || /^\s*#/.test(text.slice(text.lastIndexOf("\n", index) + 1, index))) return [];
      const end = code.start + index + call.length;
      return {
        source,
        statement,
        name,
        span: { start: end - name.length, end },
        effect: "Python gets None",
        // None has no methods, unless another line has asked first.
        needed:
          new RegExp(`^['"]${METHOD}`).test(source.text.slice(end, end + 40)) && source.text.split(name).length === 2,
      };
    });
  });
}

const PYTHON_READ =
  /(?:\bd\.getVar|utils\.(?:contains(?:_any)?|filter|conditional|vartrue))\(\s*['"]([A-Za-z][\w-]*)(?=['"]\s*[,)])/g;

function* judge(checked: CheckedRecipe, use: Use): Generator<Report> {
  const { source, statement, name, span, effect, needed } = use;
  const { store } = checked;
  const layers = layersOf(checked);
  const sets = ({ set }: FileNames): boolean => set.has(name);
  const read = checked.once(namesRead);
  if (read.some(sets) || mayShellSet(checked, use)) return;
  // What the shared files read without setting it is the user's to set.
  if (read.some(({ file, variables }) => variables.has(name) && !checked.own.some(({ path }) => path === file))) return;
  if (layers.settings().some(name, sets)) return;
  const setters = layers.classes().names(name).filter(sets);
  const classes = setters.map(({ file }) => classNameOf(file));
  if (classes.some((one) => checked.once(optionalClasses).has(one))) return;

  const known =
    layers.shared(name).some(({ variables }) => variables.has(name)) || store.flagNames(name).includes("doc");
  const set = (): Set<string> => checked.once(namesSet);
  const meant = classes.length > 0 || known ? undefined : (slipFor(name, set()) ?? withEnding(name, set()));
  // Python that asks for a class's variable is usually ready for None.
  const [owner] =
    isInPython(use) && !isRecipesChoice(use)
      ? []
      : classes.sort((a, b) => classFamily(layers, a).size - classFamily(layers, b).size);
  if (meant === undefined && (owner === undefined || classes.length > 2) && (!needed || known)) return;
  if (meant === undefined && (mayScriptSet(checked, use) || (checked.lacksLayer && owner === undefined))) return;
  if (layers.libraries().some(name, sets) || setters.some(({ file }) => isConfigurable(layers, file))) return;
  if (neighbours(checked, source, name).some((other) => sets(namesIn(other)))) return;

  const report = (advice: string, ...fixes: Repair[]): Report => ({
    source,
    span,
    message: `Nothing sets ${name} in this recipe, so ${effect}. ${advice}`,
    fixes,
  });
  if (name === "UNPACKDIR") {
    yield report("This release unpacks into ${WORKDIR}: write that.", replacement(span, "WORKDIR"));
    return;
  }
  const [, inner, rest = ""] = /^([A-Z_]+)([-/].+)$/.exec(name) ?? [];
  if (inner !== undefined && store.getAssigned(inner) !== null) {
    const [whole, better] = [{ start: span.start - 2, end: span.end + 1 }, `\${${inner}}${rest}`];
    yield report(`The brace closes too late: write ${better}.`, { ...replacement(whole, better), guess: true });
  } else if (meant !== undefined) yield report(`Did you mean ${meant}?`, { ...replacement(span, meant), guess: true });
  else if (owner === undefined)
    yield { ...report("Set it, or remove it."), ...(isForOthersToSet(checked, use) && { atMost: "information" }) };
  else if (classes.includes("image") && !store.inherits("image"))
    yield report(
      "Only an image has it, and no other recipe can see an image's values. Use a distro feature or an option.",
    );
  else if (!isClassMissed(checked, owner) && !(isInPython(use) && isUsersChoice(checked, name, owner)))
    yield report(`The class ${owner} sets it: add "inherit ${owner}".`, inheritFix(source, statement, owner));
}

function isInPython({ effect }: Use): boolean {
  return effect.startsWith("Python");
}

/** A recipe knows which classes it has, so its `contains` or `conditional` on such a variable always gives one answer. */
function isRecipesChoice({ source, statement, span }: Use): boolean {
  const call = source.text.slice(statement.start, span.start);
  return statement.kind === "assignment" && /\.(?:bb|inc)$/.test(source.path) && /utils\.\w+\(\s*.$/.test(call);
}

/** Other recipes ask for it without that class too, so it is one that users set in the configuration. */
function isUsersChoice(checked: CheckedRecipe, name: string, owner: string): boolean {
  const layers = layersOf(checked);
  const brings = (source: SourceFile): boolean =>
    source.text.includes("require ") || inheritedBy(source).some((one) => classFamily(layers, one).has(owner));
  return layers
    .recipesWith(name)
    .some(
      (other) =>
        other.path.endsWith(".bb") &&
        !checked.recipe.files().has(other.path) &&
        namesIn(other).variables.has(name) &&
        !brings(other),
    );
}

function mayShellSet(checked: CheckedRecipe, use: Use): boolean {
  const { source, statement, name } = use;
  if (isInPython(use) || use.effect === UNRUN) return false;
  if (statement.kind === "function" && readsScript({ source, statement }) && /^[A-Z]/.test(name)) return true;
  return isShellVariable(checked.once(filesRead), name);
}

/** The parts of a function, and those that it calls, run in one shell. A script that one of them reads may set any name. */
function mayScriptSet(checked: CheckedRecipe, use: Use): boolean {
  if (use.statement.kind !== "function" || isInPython(use)) return false;
  const isOfLayers = (source: SourceFile): boolean => !isClass(source) && checked.recipe.files().has(source.path);
  return checked
    .once(filesRead)
    .filter(isOfLayers)
    .some((source) =>
      source.statements.some((statement) => statement.kind === "function" && readsScript({ source, statement })),
    );
}

function namesSet(checked: CheckedRecipe): Set<string> {
  return new Set(
    checked.once(namesRead).flatMap(({ set }) => [...set].filter((name) => checked.store.table.get(name))),
  );
}

/** A comment explains it, Python asks whether it is set, or the recipe is for a machine or distro that may not be here. */
function isForOthersToSet({ own, variants }: CheckedRecipe, { name }: Use): boolean {
  const sign = new RegExp(`^#.*\\b${escaped(name)}\\b|\\(\\s*['"]${escaped(name)}['"](?!${METHOD})`, "m");
  return own.some(({ text }) => sign.test(text)) || (/^[A-Z]/.test(name) && variants.every(({ skip }) => skip));
}

/** As in `libexec` for `libexecdir`. */
function withEnding(name: string, known: Set<string>): string | undefined {
  return [`${name}dir`, `${name}DIR`, `${name}_DIR`].find((other) => known.has(other));
}
