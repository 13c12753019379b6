/** A distro or machine feature that no other file names, and that is close to one that several do. */
import { listTests } from "../../../analysis/recipe/list-tests";
import { textOf } from "../../../analysis/texts";
import type { Configuration } from "../../../evaluate/configuration";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { Build } from "../../../workspace/build";
import { filesMentioning } from "../../../workspace/mentions";
import type { Workspace } from "../../../workspace/workspace";
import { onWord, slipOf, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

/** By feature: the files that name it. */
type Uses = Map<string, Set<string>>;

interface Judge {
  workspace: Workspace;
  build: Build;
  configuration: Configuration;
}

const LIST = /^(?:(?:REQUIRED|ANY_OF|CONFLICT)_)?(?:DISTRO|MACHINE|COMBINED)_FEATURES(?![A-Za-z])/;
const ASSIGNMENT = /^[ \t]*\w*(?:DISTRO|MACHINE|COMBINED)_?FEATURES[^=\n]*=[+.]?\s*"((?:.*\\\n)*.*)"/gm;
const configured = new WeakMap<Configuration, Uses>();

export const misspelledFeature: Rule = {
  code: "misspelled-feature",
  severity: "warning",
  summary: "A distro or machine feature is named in no other file, and is close to one that is.",
  explanation: `Features are free words, so a misspelt one is simply never on. Words that are set, removed, required or
tested for are compared with those of all the layers' files. In a recipe, the word must also be close to one that the
configuration or the same file has. A list that is tested for \`"a,b"\` is found too.`,
  example: {
    wrong: 'DISTRO_FEATURES = "wifi,bluetooth"',
    right: 'DISTRO_FEATURES = "wifi bluetooth"',
  },
  standsAlone: true,
  *recipe({ workspace, build, recipe, own, partial }) {
    const judge = { workspace, build, configuration: recipe.configuration };
    for (const source of partial ? [] : own) yield* inFile(judge, source);
  },
  *configuration({ workspace, build, configuration, sources = [] }) {
    const judge = { workspace, build, configuration };
    for (const source of build.isPartial() ? [] : sources) if (isSettings(source)) yield* inFile(judge, source);
  },
};

function isSettings({ path }: SourceFile): boolean {
  return /\.conf$|\/conf\/(?:machine|distro)\/.*\.inc$/.test(path);
}

function* inFile(judge: Judge, source: SourceFile): Generator<Report> {
  if (!source.text.includes("_FEATURES")) return;
  for (const word of featureWords(source)) {
    if (/[,;|&]/.test(word.text))
      yield onWord(source, word, "Only blanks part features, so this is read as one word.", undefined);
    const meant = /^[\w-]{4,}$/.test(word.text) ? meantBy(judge, source, word.text) : undefined;
    if (meant !== undefined) yield onWord(source, word, `No other file names the feature ${word.text}.`, meant);
  }
}

/** The layers are searched last, since the first search reads them all. */
function meantBy(judge: Judge, source: SourceFile, word: string): string | undefined {
  const { workspace, build, configuration } = judge;
  const usesOf = (files: Iterable<string>): Uses =>
    usesIn([...files].map((file) => ({ file, text: textOf(workspace, file) })));
  const isElsewhere = (uses: Uses): boolean => [...(uses.get(word) ?? [])].some((file) => file !== source.path);
  const nearby = configured.get(configuration) ?? usesOf(build.configurationFiles());
  configured.set(configuration, nearby);
  if (isElsewhere(nearby)) return undefined;
  if (!isSettings(source) && !isSuspect(source, word, nearby)) return undefined;
  const holders = filesMentioning(workspace, word).filter((file) => file !== source.path);
  if (isElsewhere(usesOf(holders))) return undefined;
  // What other recipes have an option for is a real thing, as opencl is beside opengl.
  if (holders.some((file) => textOf(workspace, file).includes(`PACKAGECONFIG[${word}]`))) return undefined;
  const all = [...usesOf(filesMentioning(workspace, "_FEATURES"))];
  return closest(
    word,
    all.flatMap(([name, files]) => (files.size > (files.has(source.path) ? 2 : 1) ? name : [])),
  );
}

/** Close to a feature of the configuration or, if it is written only once, to another word of its file. */
function isSuspect({ text }: SourceFile, word: string, nearby: Uses): boolean {
  const isAlone = text.split("\n").filter((line) => line.includes(word)).length === 1;
  const words = isAlone ? (text.toLowerCase().match(/[a-z][a-z\d]+(?:-[a-z\d]+)*/g) ?? []) : [];
  const others = [...nearby.keys(), ...words, ...words.flatMap((other) => other.split("-"))];
  return (
    closest(
      word,
      others.filter((other) => other !== word),
    ) !== undefined
  );
}

function closest(word: string, names: string[]): string | undefined {
  const sorted = (name: string): string => name.split("-").sort().join("-");
  const meant = slipOf(word, names);
  if (meant === undefined) return names.find((other) => other !== word && sorted(other) === sorted(word));
  // Features of one family differ in a short part, as ld-is-gold and ld-is-lld do.
  const [parts, others] = [word.split("-"), meant.split("-")];
  const index = parts.findIndex((part, at) => part !== others[at]);
  const [written = "", other = ""] = parts.length === others.length ? [parts[index], others[index]] : [word, meant];
  // Short words are near each other by chance, unless two letters are swapped.
  const letters = (text: string): string => text.toLowerCase().split("").sort().join("");
  const isSlip = letters(written) === letters(other) || (written.length > 4 && slipOf(written, [other]) !== undefined);
  return isSlip ? meant : undefined;
}

function featureWords(source: SourceFile): Word[] {
  const assigned = source.statements.flatMap((statement) =>
    statement.kind === "assignment" && !statement.flag && LIST.test(statement.key.text)
      ? writtenWords(source, statement)
      : [],
  );
  const tested = listTests(source.text).flatMap((test) => (LIST.test(test.list) ? test.tested : []));
  return [...assigned.filter(({ text }) => !text.includes("$")), ...tested];
}

function usesIn(texts: { file: string; text: string }[]): Uses {
  const uses: Uses = new Map();
  for (const { file, text } of texts.filter((one) => one.text.includes("FEATURES"))) {
    const assigned = [...text.matchAll(ASSIGNMENT)].flatMap(
      (match) => match[1]?.match(/(?<![\w.${-])[a-z\d][\w-]+(?![\w.(-])/g) ?? [],
    );
    const tested = listTests(text).flatMap((test) =>
      LIST.test(test.list) ? test.tested.map((word) => word.text) : [],
    );
    for (const word of [...assigned, ...tested]) uses.set(word, (uses.get(word) ?? new Set<string>()).add(file));
  }
  return uses;
}
