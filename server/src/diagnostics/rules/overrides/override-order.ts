/** An override on the wrong side of `:append`, or `+=` on an override. */
import { display, wordsOf } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import { definitionsOf, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { asEdit, JOINING } from "../../edits";
import { expandKnown, isEdit, packageVariables } from "../../evidence/keys";
import { isSettingsFile, layerNames } from "../../evidence/names/layer-names";
import { possibleOverrides } from "../../evidence/names/possible-overrides";
import { packagesOf } from "../../evidence/packages";
import type { CheckedFile, Report, Rule } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";

export const overrideOrder: Rule = {
  code: "override-order",
  severity: "warning",
  summary: "`VAR:append:<package>`, or a `VAR:override +=` or `VAR:override:append` that throws away the base value.",
  explanation: `A package is not an override while a recipe is parsed, so it belongs before \`:append\`. A true override
belongs after it: \`VAR:override\` is a key of its own that starts empty, and replaces \`VAR\`. That is reported only
where \`VAR\` has a value to lose, also for overrides that are off in this build. It is information where the line repeats several
words of that value, or half of them, and so is meant to stand alone.`,
  example: {
    wrong: 'OPTIONS = "--a"\nOPTIONS:class-target += "--b"',
    right: 'OPTIONS = "--a"\nOPTIONS:append:class-target = " --b"',
  },
  standsAlone: true,
  *recipe(checked) {
    for (const definition of checked.definitions) yield* packageAfterEdit(checked, definition);
    for (const assignment of checked.assignments) yield* replacedBase(checked, assignment);
  },
  file: inSettings,
};

function* packageAfterEdit({ store }: CheckedRecipe, { source, key, name, parts }: Definition): Generator<Report> {
  const [edit, ...conditions] = parts;
  if (!edit || !isEdit(edit) || !packageVariables(store).has(name)) return;
  const word = conditions.find(({ text }) => {
    const expanded = expandKnown(store, text) ?? "";
    return !store.overrides().has(expanded) && (packagesOf(store).has(expanded) || text.startsWith("${PN}"));
  });
  if (!word) return;
  const order = [word, ...parts.filter((part) => part !== word)];
  const swapped = [name, ...order.map(({ text }) => text)].join(store.context.dialect.separator);
  yield {
    source,
    span: key,
    message: `${word.text} is a package, not an override, so this does not change the package's ${name} as BitBake reads it while parsing. Write ${swapped}.`,
    fixes: [replacement(key, swapped)],
  };
}

/** A machine's file is evaluated only for that machine, so the text decides. */
function* inSettings({ workspace, build, source }: CheckedFile): Generator<Report> {
  if (!isSettingsFile(workspace, build, source.path)) return;
  const { store } = build.configuration();
  const { separator } = store.context.dialect;
  const all = definitionsOf(source, store).flatMap(({ statement, ...rest }) =>
    statement.kind === "assignment" && !statement.flag ? { statement, ...rest } : [],
  );
  const told = new Set<string>();
  for (const { statement, key, name, parts } of all) {
    const [override, edit] = parts;
    const kind = edit ? edit.text : JOINING[statement.operator];
    if (!override || parts.length > 2 || isEdit(override) || (kind !== "append" && kind !== "prepend")) continue;
    // Tunes, packages, image types and the like stand where an override does, and are keys of their own.
    if (/\$|^(?:tune|pn)-/.test(override.text) || packageVariables(store).has(name)) continue;
    const own = name + separator + override.text;
    const isPlain = ({ key: other, statement: { operator } }: (typeof all)[number]): boolean =>
      other.text === own && !JOINING[operator];
    if (
      told.has(own) ||
      all.some(isPlain) ||
      store.history(own).some((step) => step.key === own && /^[:?]*=$/.test(step.kind))
    )
      continue;
    const base = all.find((other) => other.key.text === name && other.statement.value.text.trim())?.statement.value
      .text;
    const lost = wordsOf(base).filter((word) => !statement.value.text.includes(word));
    const layers = layerNames(workspace, build);
    if (lost.length === 0 || !possibleOverrides(layers).has(override.text)) continue;
    if (
      layers
        .settings()
        .sources(own)
        .some((other) => other !== source && other.text.includes(own))
    )
      continue;
    told.add(own);
    const better = [name, kind, override.text].join(separator);
    yield {
      source,
      span: key,
      message: replaces(override.text, name, lost, better),
      fixes: [{ ...asEdit(statement, better), guess: true }],
    };
  }
}

function replaces(override: string, key: string, lost: string[], better: string): string {
  return `Under ${override}, this replaces ${key} instead of adding to it, so ${quoted(lost.join(" "))} is lost. Use ${better}, or = if that is meant.`;
}

function* replacedBase(checked: CheckedRecipe, definition: Definition<Assignment>): Generator<Report> {
  const { store, recipe, variants } = checked;
  const { source, statement, key, name, parts } = definition;
  const { separator } = store.context.dialect;
  const at = parts.findIndex(isEdit);
  const own = (at < 0 ? parts : parts.slice(0, at)).map(({ text }) => text);
  const kind = at < 0 ? JOINING[statement.operator] : parts[at]?.text;
  const override = own.at(-1);
  if (override === undefined || (kind !== "append" && kind !== "prepend") || override.includes("${")) return;
  const active = variants.find((variant) => variant.store.overrides().has(override));
  const forPackage = own.length === 1 && (packageVariables(store).has(name) || packagesOf(store).has(override));
  if (!active && (forPackage || (separator === "_" && !/^(?:class|libc)-/.test(override)))) return;

  const overriding = recipe.parsed.table.get([name, ...own].join(separator));
  const pieces = overriding?.pieces ?? [];
  const [first] = at < 0 ? pieces : (overriding?.edits ?? []);
  if (first?.operation.origin.place?.statement !== statement || overriding?.weak) return;
  if (pieces.some(({ operation }) => !JOINING[operation.kind])) return;

  const baseKey = [name, ...own.slice(0, -1)].join(separator);
  const reader = (active ?? checked.base).store;
  const added = [...pieces, ...(overriding?.edits ?? [])].map(({ text }) => text).join(" ");
  const kept = wordsOf(expandKnown(reader, added) ?? added);
  const lost = wordsOf(expandKnown(reader, display(recipe.parsed.getAssigned(baseKey) ?? "")));
  // A variant gives its dependencies its own suffix or prefix.
  const isKept = (word: string): boolean =>
    [word, `${word}-native`, `nativesdk-${word}`].some((one) => kept.includes(one));
  if (lost.every(isKept)) return;
  const better = [baseKey, kind, override, ...(at < 0 ? [] : parts.slice(at + 1).map(({ text }) => text))].join(
    separator,
  );
  const base = recipe.parsed.table.get(baseKey);
  yield {
    source,
    span: key,
    // A path below the work folder is too long to tell anything.
    message: replaces(
      override,
      baseKey,
      lost.some((word) => word.length > 60) ? wordsOf(recipe.parsed.getAssigned(baseKey)) : lost,
      better,
    ),
    related: relatedAt(checked.workspace, (base?.pieces.at(-1) ?? base?.weak)?.operation.origin.place, "Set here."),
    fixes: [{ ...asEdit(statement, better), guess: true }],
    ...(lost.filter(isKept).length >= Math.min(2, lost.length / 2) && { atMost: "information" }),
  };
}
