/** `=` erases what a class or an include had added, or a class replaces what stands above its `inherit`. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { display, wordsOf, type Operation } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import { includers } from "../../blame";
import { isClass, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { JOINING } from "../../edits";
import { expandKnown, isEdit } from "../../evidence/keys";
import { packagesOf } from "../../evidence/packages";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";
import { erasedSettings } from "./erased-setting";

/** A recipe that lacks a word of these builds by luck. Other lists are often replaced on purpose. */
const DEPENDENCIES =
  /^(?:DEPENDS|RDEPENDS|RRECOMMENDS|PACKAGE_BEFORE_PN|EXTRA_OE(?:CONF|CMAKE|MESON)|SYSROOT_PREPROCESS_FUNCS|PACKAGE_PREPROCESS_FUNCS|PACKAGE_WRITE_DEPS|LIC_FILES_CHKSUM|MIRRORS|IMAGE_CLASSES|(?:ROOTFS|IMAGE)_P\w+_COMMAND)$/;
/** These the configuration fills for every recipe. */
const GLOBAL = /^(?:MIRRORS|IMAGE_CLASSES)$/;
const TASK_DEPENDENCIES = /^(?:depends|prefuncs|postfuncs)$/;
const DESCRIPTIVE = /^(?:SECTION|SUMMARY|DESCRIPTION|HOMEPAGE|BUGTRACKER)$/;

export const erasedValue: Rule = {
  code: "erased-value",
  severity: "warning",
  summary:
    "`=` erases the dependencies that a class or an include has added, or a class replaces what the recipe has set.",
  explanation: `Below \`inherit\` or \`require\`, \`DEPENDS = "..."\` throws away what that file added with \`+=\`. It is reported
only if those words are missing from the final value. A function or a value above \`inherit\` is replaced if the class sets one of
the same name, and \`allarch\` replaces \`PACKAGE_ARCH\` wherever that stands. In a class, \`DEPENDS =\` is always reported.
So is \`=\` in a configuration on a list that other layers have added to, such as \`BBFILES\` or \`ASSUME_PROVIDED\`.`,
  unanimous: true,
  *file({ source }) {
    const lines = isClass(source) ? source.statements.filter((statement) => statement.kind === "assignment") : [];
    for (const { key, flag, operator, operatorSpan, value } of lines) {
      if (key.text !== "DEPENDS" || flag || operator !== "=" || !value.text.trim()) continue;
      const message =
        "This = erases what a recipe, or another class, has put into DEPENDS above the inherit line. Use +=.";
      const fixes = [{ ...replacement(operatorSpan, "+="), guess: true }];
      yield { source, span: { start: key.start, end: operatorSpan.end }, message, fixes };
    }
  },
  yieldsTo: "lost-assignment",
  configuration: erasedSettings,
  *recipe(checked) {
    yield* replacedArchitecture(checked);
    for (const definition of checked.definitions) {
      const { statement, parts, name } = definition;
      if (parts.some(isEdit)) continue;
      if (statement.kind === "assignment") yield* replacedValue(checked, { ...definition, statement });
      if (statement.kind === "function") yield* replacedFunction(checked, definition);
      else if (
        statement.operator === "=" &&
        (statement.flag ? TASK_DEPENDENCIES.test(statement.flag.text) : DEPENDENCIES.test(name))
      )
        yield* erased(checked, { ...definition, statement });
    }
  },
};

function* erased(checked: CheckedRecipe, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  const { store, recipe, workspace } = checked;
  const flag = statement.flag?.text;
  const history = writesTo(recipe.parsed, key.text, flag);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  // An empty value says that nothing is wanted.
  if (at < 1 || !statement.value.text.trim() || (source.path.endsWith(".bbappend") && flag !== undefined)) return;
  const earlier = history.slice(0, at);
  const added = earlier.slice(earlier.findLastIndex(({ kind }) => !JOINING[kind]) + 1).filter(({ origin }) => {
    const file = origin.place?.file ?? "";
    // An include that builds on another replaces what it does not want.
    const isOther = recipe.files().has(file) || (GLOBAL.test(key.text) && origin.step === "configuration");
    return file !== source.path && isOther && !(file.endsWith(".inc") && source.path.endsWith(".inc"));
  });
  const final = store.read(expandKnown(store, key.text) ?? key.text, flag);
  if (final.unknown || final.error) return;
  for (const { text, origin } of added) {
    const lost = wordsOf(expandKnown(store, display(text))).filter((word) => !wordsOf(final.value).includes(word));
    const file = posix.basename(origin.place?.file ?? "");
    if (lost.length === 0) continue;
    // The recipe that a class makes all others depend on has to undo that.
    if (key.text === "DEPENDS" && lost.some((word) => word.replace(/-native$/, "") === store.text("BPN"))) return;
    yield {
      source,
      span: { start: key.start, end: statement.operatorSpan.end },
      message: `This = erases ${quoted(lost.join(" "))}, which ${file} has added. Use += to keep it.`,
      related: relatedAt(workspace, origin.place, "It is added here."),
      fixes: [{ ...replacement(statement.operatorSpan, "+="), guess: true }],
      // A recipe may want less than the others that share its include, and packaging finds its own libraries.
      ...(((!file.endsWith(".bbclass") && !GLOBAL.test(key.text)) ||
        (!isScripted(store) && lost.every((word) => packagesOf(store).has(word)))) && {
        atMost: "information",
      }),
    };
    return;
  }
}

/** Packaging finds no dependency between packages of scripts. */
function isScripted(store: Datastore): boolean {
  return ["allarch", "pypi", "cpan-base"].some((name) => store.inherits(name));
}

function* replacedFunction(
  { recipe, workspace }: CheckedRecipe,
  { source, statement, key }: Definition,
): Generator<Report> {
  const history = writesTo(recipe.parsed, key.text, undefined);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  const { origin, kind } = history[at + 1] ?? {};
  const file = origin?.place?.file ?? "";
  if (
    at < 0 ||
    kind !== "function" ||
    file === source.path ||
    !file.endsWith(".bbclass") ||
    (at + 2 < history.length && !history.at(-1)?.origin.place?.file.endsWith(".bbclass"))
  )
    return;
  yield {
    source,
    span: key,
    message: `${posix.basename(file)} is read after this, and replaces ${key.text}, so this one never runs. Move it below the inherit line.`,
    related: relatedAt(workspace, origin?.place, "It is replaced here."),
  };
}

/** The classes of variants replace many of a recipe's values, and are meant to. */
function* replacedValue(checked: CheckedRecipe, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  const { store, workspace, base } = checked;
  if (!/^\+?=$/.test(statement.operator) || statement.flag || !source.path.endsWith(".bb") || !/^\w+$/.test(key.text))
    return;
  const history = writesTo(store, key.text, undefined);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  const { kind, text, origin } = history.slice(at + 1).findLast((step) => /^:?=$/.test(step.kind)) ?? {};
  const file = origin?.place?.file ?? "";
  if (at < 0 || kind !== "=" || !file.endsWith(".bbclass") || !store.overrides().has("class-target")) return;
  const wanted = wordsOf(expandKnown(store, statement.value.text));
  const { value, unknown } = store.read(key.text);
  if (
    unknown ||
    new RegExp(`\\b${key.text}\\b`).test(display(text ?? "")) ||
    wanted.every((word) => wordsOf(value).includes(word))
  )
    return;
  if (includers(base.inclusions, file)?.some((place) => /\/(?:native|nativesdk|cross\w*)\.bbclass$/.test(place.file)))
    return;
  const later = statement.operator === "=" ? `Set ${key.text}:forcevariable` : `Use ${key.text}:append`;
  const advice = origin?.step === "recipe" ? "Move it below the inherit line" : later;
  yield {
    source,
    span: key,
    message: `${posix.basename(file)} is read after this, and sets ${key.text} anew, so ${quoted(statement.value.text)} is lost. ${advice}.`,
    related: relatedAt(workspace, origin?.place, "It is replaced here."),
    ...(DESCRIPTIVE.test(key.text) && { atMost: "information" }),
  };
}

function* replacedArchitecture({ assignments, store }: CheckedRecipe): Generator<Report> {
  const line = assignments.findLast(({ key, statement }) => key.text === "PACKAGE_ARCH" && statement.operator === "=");
  if (
    !line?.statement.value.text.includes("MACHINE") ||
    !store.inherits("allarch") ||
    store.text("PACKAGE_ARCH") !== "all"
  )
    return;
  if (!store.history("PACKAGE_ARCH").some(({ origin, text }) => origin.run && display(text) === "all")) return;
  const message =
    'The class allarch sets PACKAGE_ARCH to "all" afterwards, so all machines share one package. Do not inherit it.';
  if (!store.inherits("packagegroup")) yield { source: line.source, span: line.key, message };
}

/** The statements that wrote exactly this key. */
export function writesTo(store: Datastore, key: string, flag: string | undefined): Operation[] {
  const written = store.normalise(key);
  return store.history(written).filter((step) => step.key === written && step.flag === flag && !step.origin.run);
}
