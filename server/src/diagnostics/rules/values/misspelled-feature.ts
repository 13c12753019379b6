/** A distro or machine feature that no other file names, and that is close to one that several do. */
import { layerTexts, type Search } from "../../../analysis/texts";
import type { Configuration } from "../../../evaluate/configuration";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { Build } from "../../../workspace/build";
import type { Workspace } from "../../../workspace/workspace";
import { listTests } from "../../evidence/list-tests";
import { onWord, slipOf, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

/** By feature: the files that name it. */
type Uses = Map<string, Set<string>>;

const LIST = /^(?:(?:REQUIRED|ANY_OF|CONFLICT)_)?(?:DISTRO|MACHINE|COMBINED)_FEATURES(?![A-Za-z])/;
const ASSIGNMENT = /^[ \t]*\w*(?:DISTRO|MACHINE|COMBINED)_?FEATURES[^=\n]*=[+.]?\s*"((?:.*\\\n)*.*)"/gm;
const vocabularies = new WeakMap<Configuration, { nearby: Uses; everywhere?: Uses }>();

export const misspelledFeature: Rule = {
  code: "misspelled-feature",
  severity: "warning",
  summary: "A distro or machine feature is named in no other file, and is close to one that is.",
  explanation: `Features are free words, so a misspelt one is simply never on. Words that are set, removed, required or
tested for are compared with those of all the layers' files. A list that is tested for \`"a,b"\` is found too.`,
  *recipe({ workspace, build, recipe, own, partial }) {
    for (const source of partial ? [] : own) yield* inFile(workspace, build, recipe.configuration, source);
  },
  *configuration({ workspace, build, configuration, sources = [] }) {
    for (const source of build.isPartial() ? [] : sources)
      if (source.path.endsWith(".conf")) yield* inFile(workspace, build, configuration, source);
  },
};

function* inFile(
  workspace: Workspace,
  build: Build,
  configuration: Configuration,
  source: SourceFile,
): Generator<Report> {
  if (!source.text.includes("_FEATURES")) return;
  let known = vocabularies.get(configuration);
  if (!known) {
    const texts = [...build.configurationFiles()].map((file) => ({ file, text: workspace.source(file).text }));
    vocabularies.set(configuration, (known = { nearby: usesIn(texts) }));
  }
  const isElsewhere = (uses: Uses, word: string): boolean =>
    [...(uses.get(word) ?? [])].some((file) => file !== source.path);
  for (const word of featureWords(source)) {
    if (/[,;|&]/.test(word.text))
      yield onWord(source, word, "Only blanks part features, so this is read as one word.", undefined);
    if (!/^[\w-]{4,}$/.test(word.text) || isElsewhere(known.nearby, word.text)) continue;
    const all = (known.everywhere ??= usesIn(finished(layerTexts(workspace))));
    if (isElsewhere(all, word.text)) continue;
    const common = [...all].flatMap(([name, files]) => (files.size > (files.has(source.path) ? 2 : 1) ? name : []));
    // Features of one family differ in a short part, as ld-is-gold and ld-is-lld do.
    const last = word.text.split("-").at(-1) ?? "";
    const meant = slipOf(word.text, common.filter((name) => last.length > 3 || name.endsWith(last)));
    // Short words are near each other by chance, and a longer name is mostly a feature of its own.
    const chance =
      meant !== undefined &&
      word.text.length < 5 &&
      word.text.split("").sort().join() !== meant.split("").sort().join();
    if (meant !== undefined && !chance)
      yield onWord(source, word, `No other file names the feature ${word.text}.`, meant);
  }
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

function finished<Result>(search: Search<Result>): Result {
  for (;;) {
    const step = search.next();
    if (step.done) return step.value;
  }
}
