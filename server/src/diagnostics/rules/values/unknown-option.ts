/** A word of PACKAGECONFIG, or one that code tests it for, is no option of the recipe. */
import { posix } from "node:path";
import { listTests } from "../../../analysis/recipe/list-tests";
import { optionNames } from "../../../analysis/recipe/options";
import { wordsOf } from "../../../datastore/model";
import type { CheckedRecipe } from "../../checked-recipe";
import { isMentioned } from "../../evidence/mentions";
import { lacksSomething, verdictOf } from "../../evidence/quality";
import { didYouMean, onWord, possibleWords, respelling, siteOfWord, slipOf, within } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { listed, nearest } from "../../wording";
import { configuredOptions } from "./configured-options";

export const unknownOption: Rule = {
  code: "unknown-option",
  severity: "error",
  summary: "A word of `PACKAGECONFIG`, or one that code tests it for, has no `PACKAGECONFIG[word]` in the recipe.",
  explanation: `It is an error where \`ERROR_QA\` has \`invalid-packageconfig\`, and otherwise a warning. Words that only
another machine or distro feature would add are checked too. An option that only the recipe's own code tests for is
declared by \`PACKAGECONFIG[word] = ""\`. In a configuration file, \`PACKAGECONFIG:append:pn-NAME\` is compared with that recipe's
options, and a line without \`pn-\` is reported; those are warnings.`,
  example: {
    wrong: 'PACKAGECONFIG = "zlbi"\nPACKAGECONFIG[zlib] = ""',
    right: 'PACKAGECONFIG = "zlib"\nPACKAGECONFIG[zlib] = ""',
  },
  *recipe(checked) {
    const told = new Set<string>();
    const reports = [...inValue(checked, told), ...elsewhere(checked, told), ...fromClasses(checked, told)];
    if (reports.length === 0 || lacksSomething(checked)) return;
    // Several words of one line that resemble no option show one thing: the line is for another recipe or release.
    const lines = new Set<string>();
    for (const report of reports) {
      const line = `${report.source.path}:${report.source.lines.position(report.span.start).line}`;
      const isStray = report.atMost === "warning" && !report.fixes?.length;
      yield isStray && lines.has(line) ? { ...report, atMost: "information" } : report;
      if (isStray) lines.add(line);
    }
  },
  configuration: configuredOptions,
};

function* inValue(checked: CheckedRecipe, told: Set<string>): Generator<Report> {
  for (const variant of checked.variants.toSorted((a, b) => Number(!!a.skip) - Number(!!b.skip))) {
    const { store } = variant;
    if (!store.table.get("PACKAGECONFIG") || store.read("PACKAGECONFIG").unknown) continue;
    // The pieces of Python that has not been run are no options.
    if (store.text("PACKAGECONFIG").includes("${@")) continue;
    const options = store.flagNames("PACKAGECONFIG");
    for (const word of store.words("PACKAGECONFIG")) {
      if (options.includes(word) || told.has(word) || word.includes("${")) continue;
      told.add(word);
      const verdict = verdictOf(variant, "invalid-packageconfig", "do_configure");
      const tested = isTested(checked, word);
      const site = (verdict ?? (!tested && options.length > 0)) && siteOfWord(checked, variant, "PACKAGECONFIG", word);
      if (!site) continue;
      const own = optionNames(store);
      const parts = word.split(/[,;]/).filter(Boolean);
      const parted = parts.every((part) => own.includes(part)) ? parts.join(" ") : undefined;
      const meant = tested ? undefined : (parted ?? nearest(word, own, word.length > 4 ? 2 : 1));
      const advice = tested
        ? ` Its code tests for the word, so declare it: PACKAGECONFIG[${word}] = "".`
        : didYouMean(meant) || (own.length > 0 ? ` It has ${listed(own, 12)}.` : "");
      const message = `This recipe has no option ${word}.${advice}`;
      yield {
        ...site,
        ...(verdict ?? { atMost: "warning" }),
        message,
        cause: word,
        fixes: respelling(site, word, meant),
      };
    }
  }
}

/** Words that this build does not add, that are removed, or that are tested for. */
function* elsewhere(checked: CheckedRecipe, told: Set<string>): Generator<Report> {
  const options = new Set(checked.variants.flatMap(({ store }) => store.flagNames("PACKAGECONFIG")));
  if (options.size === 0) return;
  const written = checked.assignments
    .filter(({ name, parts }) => name === "PACKAGECONFIG" && !parts.some(({ text }) => text.startsWith("pn-")))
    .flatMap(({ source, statement, parts }) => {
      const removes = parts.some(({ text }) => text === "remove");
      return possibleWords(source, statement).map((word) => ({ source, word, removes }));
    });
  for (const { source, word, removes } of written) {
    if (options.has(word.text) || told.has(word.text)) continue;
    if (written.some((other) => other.word.text === word.text && other.removes !== removes)) continue;
    const meant = slipOf(word.text, options);
    // An include may serve a recipe that has the option, and a removal may be meant for another release.
    if (meant === undefined && (removes || source.path.endsWith(".inc"))) continue;
    const effect = removes ? "so this removes nothing" : "so this line turns nothing on";
    yield { ...onWord(source, word, `This recipe has no option ${word.text}, ${effect}.`, meant), atMost: "warning" };
  }
  for (const source of checked.own.filter(({ text }) => /\(\s*['"]PACKAGECONFIG['"]/.test(text))) {
    for (const word of listTests(source.text).flatMap(({ list, tested }) => (list === "PACKAGECONFIG" ? tested : []))) {
      if (options.has(word.text) || told.has(word.text) || written.some((one) => one.word.text === word.text)) continue;
      const meant = slipOf(word.text, options);
      const message = `This recipe has no option ${word.text}, and no line adds it, so this test is false.`;
      yield { ...onWord(source, word, message, meant), atMost: meant === undefined ? "information" : "warning" };
    }
  }
}

/** A class may add a word under a feature that is off here, and count on the recipe to have the option. */
function* fromClasses({ own, recipe, workspace, variants }: CheckedRecipe, told: Set<string>): Generator<Report> {
  for (const path of recipe.files()) {
    const added = path.endsWith(".bbclass") ? workspace.source(path) : undefined;
    if (!added || !/^PACKAGECONFIG[:_]/m.test(added.text)) continue;
    const name = posix.basename(path, ".bbclass");
    const [missing] = added.statements
      .flatMap((one) =>
        one.kind === "assignment" && !one.flag && /^PACKAGECONFIG[:_]append/.test(one.key.text)
          ? possibleWords(added, one)
          : [],
      )
      .filter(
        ({ text }) => !told.has(text) && !variants.some(({ store }) => store.flagNames("PACKAGECONFIG").includes(text)),
      );
    if (!missing) continue;
    for (const source of own) {
      for (const one of source.statements) {
        const span =
          one.kind === "directive" &&
          wordsOf(one.argument.text).includes(name) &&
          within({ source, span: one.argument }, name);
        const message = `This class adds ${missing.text} to PACKAGECONFIG in some builds, and the recipe has no such option. Declare it: PACKAGECONFIG[${missing.text}] = "".`;
        if (span) yield { source, span, message, atMost: "warning" };
      }
    }
  }
}

function isTested(checked: CheckedRecipe, word: string): boolean {
  const byCall = (text: string): boolean =>
    listTests(text).some(({ list, tested }) => list === "PACKAGECONFIG" && tested.some((one) => one.text === word));
  return (
    [...checked.recipe.files()].some((path) => byCall(checked.workspace.source(path).text)) ||
    isMentioned(checked, word, String.raw`['"] (?:not )?in\b.*PACKAGECONFIG`)
  );
}
