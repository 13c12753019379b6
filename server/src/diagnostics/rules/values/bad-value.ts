/** A value that the class which reads it can make nothing of. */
import { posix } from "node:path";
import type { Assignment, Word } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import { builtVariant, lacksSomething, verdictOf } from "../../evidence/quality";
import { onWord, possibleWords, siteOfValue, slipOf, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";
import { misspelledMachines } from "./misspelled-machine";

type Judge = (checked: CheckedRecipe, definition: Definition<Assignment>) => Report[];

const JUDGES: Record<string, Judge> = {
  INSANE_SKIP: skippedTests,
  PACKAGE_ARCH: packageArchitecture,
  SYSTEMD_AUTO_ENABLE: serviceAction,
  SYSTEMD_SERVICE: unitNames,
  INITSCRIPT_NAME: unitNames,
  INITSCRIPT_PARAMS: runLevels,
  PACKAGES: packageNames,
  COMPATIBLE_MACHINE: machinePattern,
  COMPATIBLE_HOST: machinePattern,
  UPSTREAM_CHECK_GITTAGREGEX: versionPattern,
  UPSTREAM_CHECK_REGEX: versionPattern,
  ALTERNATIVE_LINK_NAME: alternativeName,
  ALTERNATIVE_TARGET: alternativeName,
  ALTERNATIVE_PRIORITY: alternativeName,
};

export const badValue: Rule = {
  code: "bad-value",
  severity: "error",
  summary: "A value is none that the class which reads it knows.",
  explanation: `Found are a misspelt test in \`INSANE_SKIP\`, a \`PACKAGE_ARCH\` that no image searches,
a \`SYSTEMD_AUTO_ENABLE\` such as \`enabled\`, a blank, an empty
choice or a misspelt machine in the pattern of \`COMPATIBLE_MACHINE\`, an upstream pattern without \`(?P<pver>…)\`, and a flag for an alternative
that is misspelt; also commas, a path or a missing ending in \`SYSTEMD_SERVICE\`, run levels in \`INITSCRIPT_PARAMS\` without their dot, and a package's name that opkg and dpkg refuse. These are warnings. A package that \`PACKAGES\` lists twice is an error where \`ERROR_QA\` says so.`,
  example: { wrong: 'COMPATIBLE_MACHINE = "demo64 demoarm"', right: 'COMPATIBLE_MACHINE = "demo64|demoarm"' },
  *recipe(checked) {
    for (const definition of checked.definitions) {
      const { name, statement } = definition;
      if (statement.kind !== "assignment" || !Object.hasOwn(JUDGES, name)) continue;
      if (Boolean(statement.flag) !== name.startsWith("ALTERNATIVE")) continue;
      for (const report of JUDGES[name]?.(checked, { ...definition, statement }) ?? [])
        yield { atMost: "warning", ...report };
    }
    yield* misspelledMachines(checked);
    yield* repeatedPackages(checked);
  },
};

function skippedTests({ store, incomplete }: CheckedRecipe, { source, statement }: Definition<Assignment>): Report[] {
  const matrices = ["QAPATHTEST", "QAPKGTEST", "QARECIPETEST"].flatMap((name) => store.flagNames(name));
  const tests = [...store.words("ERROR_QA"), ...store.words("WARN_QA"), ...matrices];
  return possibleWords(source, statement).flatMap((word) => {
    if (/\w,\w/.test(word.text))
      return onWord(source, word, "Only blanks part the tests, so none is skipped.", word.text.replaceAll(",", " "));
    // A word that is close to no test may be one of another release.
    const meant = incomplete || tests.includes(word.text) ? undefined : slipOf(word.text, tests);
    return meant === undefined ? [] : onWord(source, word, `There is no test ${word.text} to skip.`, meant);
  });
}

function unitNames(_: CheckedRecipe, { source, statement, name }: Definition<Assignment>): Report[] {
  const paths = writtenWords(source, statement).filter(({ text }) => /^\$\{\w+dir\}\/[^$]+$/.test(text));
  return [...possibleWords(source, statement), ...paths].flatMap((word) => {
    const { text } = word;
    if (/\.[a-z]+[,;]/.test(text))
      return onWord(source, word, "Only blanks part the units, so this names none.", text.replace(/[,;]/g, " ").trim());
    if (/^[/$].*\/[^/]+$/.test(text))
      return onWord(source, word, "This takes a bare name, so the file is not found.", posix.basename(text));
    return name === "SYSTEMD_SERVICE" && /^[\w@-]+$/.test(text)
      ? onWord(source, word, "This takes the unit's whole name, so do_package does not find it.", `${text}.service`)
      : [];
  });
}

/** `start` and `stop` each take a number and then run levels, up to a dot. */
function runLevels(
  _: CheckedRecipe,
  { source, statement: { value, operator }, parts }: Definition<Assignment>,
): Report[] {
  const text = value.text.trim();
  if (/^default(?:\s|$)/.test(text))
    return [
      onWord(
        source,
        value,
        "update-rc.d has no command default, so it fails here.",
        value.text.replace("default", "defaults"),
      ),
    ];
  if (!/^(?:start|stop)\s[\w\s.]*$/.test(text) || !/^[?:]*=$/.test(operator) || parts.some(isEdit)) return [];
  if (/^(?:(?:start|stop)\s+\d+\s+(?:\w+\s+)*?\.\s*)+$/.test(text) && !/\w\s+st(?:art|op)\b/.test(text)) return [];
  const message =
    'update-rc.d takes "start" or "stop", a number, the run levels, and a dot after a blank, so it fails here.';
  return [onWord(source, value, message, undefined)];
}

function packageNames({ store }: CheckedRecipe, { source, statement, parts }: Definition<Assignment>): Report[] {
  if (!/package_(?:ipk|deb)/.test(store.text("PACKAGE_CLASSES")) || parts.some(({ text }) => text === "remove"))
    return [];
  const reports = writtenWords(source, statement).flatMap((word) => {
    const [, start = "", own = ""] = /^(\$\{B?PN\})?([\w.+-]+)$/.exec(word.text) ?? [];
    if (!/[A-Z_]/.test(own) || store.getAssigned(`PKG:${expandKnown(store, word.text) ?? ""}`) !== null) return [];
    const message = "opkg and dpkg refuse a package's name with a capital or an underscore.";
    return onWord(source, word, message, start + own.toLowerCase().replaceAll("_", "-"));
  });
  return reports.map((report, index) => (index === 0 ? report : { ...report, atMost: "information" }));
}

function packageArchitecture({ store }: CheckedRecipe, { source, statement }: Definition<Assignment>): Report[] {
  const [name, known] = [store.text("PACKAGE_ARCH"), store.words("PACKAGE_ARCHS")];
  if (/^[A-Z]+_\w*ARCH$/.test(statement.value.text))
    return [
      onWord(
        source,
        statement.value,
        "This is the name of a variable, and not its value.",
        `\${${statement.value.text}}`,
      ),
    ];
  if (statement.value.text !== "${MACHINE}" || known.length === 0 || known.includes(name)) return [];
  const message = `${name} is not among PACKAGE_ARCHS, so no image finds these packages.`;
  return [onWord(source, statement.value, message, "${MACHINE_ARCH}")];
}

function serviceAction({ store }: CheckedRecipe, { source, statement: { value } }: Definition<Assignment>): Report[] {
  if (!store.inherits("systemd") || /^(?:enable|disable|mask|preset|)$|\$/.test(value.text)) return [];
  const on = /^(?:1|y|yes|true|on|auto)$/i.test(value.text) || nearest(value.text.trim(), ["enable"], 2) !== undefined;
  const message = `"${value.text}" is not enable, disable or mask, so do_package fails in a build with systemd.`;
  return [onWord(source, value, message, on ? "enable" : "disable")];
}

function machinePattern(
  { store }: CheckedRecipe,
  { source, statement, name, parts }: Definition<Assignment>,
): Report[] {
  const { value, operator } = statement;
  const pattern = value.text.replace(/\$\{@.*\}/, "x");
  const adds = operator === "+=" || operator === "=+";
  // With the blank that the operator adds, a choice that starts with | is sound, but the one before it is not.
  if (/\w\s+[\w(]|\w, *[a-z]|^\s+\w|\|\s+\w|\w\s+\|/.test(pattern) || (adds && /^\(?\w/.test(pattern))) {
    const why = adds ? `${operator} adds a blank, which no name matches` : "no name matches a blank or a comma";
    return [
      onWord(source, value, `${name} is one regular expression, and ${why}. Join the choices with | alone.`, undefined),
    ];
  }
  if (name === "COMPATIBLE_HOST" && pattern.includes("x86-64") && !pattern.includes("x86_64"))
    return [
      onWord(
        source,
        value,
        "The override is x86-64, but the host's name has x86_64.",
        value.text.replace("x86-64", "x86_64"),
      ),
    ];
  if (/^'.*'$/.test(pattern))
    return [
      onWord(
        source,
        value,
        "The inner quotes are a part of the expression, so it matches no name.",
        pattern.slice(1, -1),
      ),
    ];
  const whole = store.text(name);
  const open = /^\(?\||\|\||\|\)?$/;
  const own = store.compose(name).pieces.some(({ operation }) => operation.origin.place?.statement === statement);
  // Where an append has nothing before it, there was no restriction to lose.
  if (!own || parts.some(isEdit) || !open.test(whole) || !open.test(pattern) || pattern !== whole) return [];
  return [onWord(source, value, `${name} has an empty choice, which matches every name.`, undefined)];
}

function versionPattern(_: CheckedRecipe, { source, statement, name, parts }: Definition<Assignment>): Report[] {
  const { value, operator } = statement;
  // A pattern without a digit is meant to match nothing.
  if (
    !/\d|\\d/.test(value.text) ||
    /\$\{|\(\?P<pver>/.test(value.text) ||
    !/^[?:]*=$/.test(operator) ||
    parts.length > 0
  )
    return [];
  return [
    onWord(
      source,
      value,
      `${name} must put the version in a group (?P<pver>…), or no release is ever found.`,
      undefined,
    ),
  ];
}

function alternativeName(checked: CheckedRecipe, { source, statement: { flag } }: Definition<Assignment>): Report[] {
  const names = checked.once(alternativesOf);
  if (!flag || names.has(flag.text) || checked.own.some(({ text }) => text.split(flag.text).length > 3)) return [];
  const unflagged = [...names].filter((name) => !checked.own.some(({ text }) => text.includes(`[${name}]`)));
  const meant = slipOf(flag.text, unflagged);
  return meant === undefined
    ? []
    : [onWord(source, flag, `No ALTERNATIVE lists ${flag.text}, so this is ignored.`, meant)];
}

function alternativesOf({ assignments, store }: CheckedRecipe): Set<string> {
  const words = assignments.flatMap(({ source, statement, name }): Word[] =>
    name === "ALTERNATIVE" ? writtenWords(source, statement) : [],
  );
  return new Set(words.flatMap(({ text }) => (expandKnown(store, text) ?? text).match(/[^\s'",]+/g) ?? []));
}

function repeatedPackages(checked: CheckedRecipe): Report[] {
  const variant = builtVariant(checked);
  const packages = variant.store.words("PACKAGES");
  if (new Set(packages).size === packages.length || lacksSomething(checked)) return [];
  const repeated = packages.find((name, index) => packages.indexOf(name) < index) ?? "";
  const verdict = verdictOf(variant, "packages-list", "do_package");
  const written = checked.assignments
    .filter(({ name }) => name === "PACKAGES" || name === "PACKAGE_BEFORE_PN")
    .flatMap(({ source, statement }) => writtenWords(source, statement).map((span) => ({ source, span })))
    .findLast(({ span }) => expandKnown(variant.store, span.text) === repeated);
  const site = written ?? siteOfValue(checked, variant, "PACKAGES");
  return verdict && site ? [{ ...site, ...verdict, message: `PACKAGES lists ${repeated} twice. Remove one.` }] : [];
}
