/** Runs those of the core layer's own checks that need no sources, and reports what they say. */
import { posix } from "node:path";
import { textOf } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { blameRecipe } from "../../blame";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { askPython } from "../../evidence/ask-python";
import { builtVariant, isRun, lacksSomething, stoppingIn, verdictOf, type Task } from "../../evidence/quality";
import { exclusionOf } from "../../evidence/selection";
import { localName, localSearch } from "../../evidence/sources/local-search";
import { siteOfValue, siteOfWord, within, type Site } from "../../evidence/value-words";
import type { Repair, Report, Rule } from "../../rule";
import { replacement } from "../../wording";

interface Check {
  name: string;
  task: Task;
  /** For a `def` that takes a package's or the recipe's name. */
  subject?: string;
  /** The statement that made it worth running. */
  suspect?: Definition;
}

/** A `test` of "" is a `bb.fatal`. */
interface Issue {
  test: string;
  text: string;
}

const UNSTABLE_ARCHIVE = /git(?:hu|la)b\.com\/.+\/archive\/|\/\/codeload\./;

/** The tests of do_package_qa that read only metadata, each with the statements that could make it fail. */
const PACKAGE_TESTS: Record<string, (name: string, text: string, store: Datastore) => boolean> = {
  "unlisted-pkg-lics": (name, text, store) => name === "LICENSE" && hasOtherLicence(store, text),
  "unhandled-features-check": (name, _, store) =>
    /^(?:ANY_OF|REQUIRED|CONFLICT)_\w+_FEATURES$/.test(name) && !store.inherits("features_check"),
  "missing-update-alternatives": (name, _, store) => name === "ALTERNATIVE" && !store.inherits("update-alternatives"),
  "src-uri-bad": (name, text) => name === "SRC_URI" && isDoubtfulUrl(text),
};

/** The tests of do_recipe_qa, each with what could make it fail. With any other test, the task is always run. */
const RECIPE_TESTS: Record<string, (variant: Variant) => boolean> = {
  "recipe-naming": ({ store }) => /^nativesdk-|-native$/.test(store.text("PN")),
  "missing-metadata": (variant) =>
    isDefault(variant, "SUMMARY") ||
    (!variant.store.getRaw("HOMEPAGE") && /^\s*(?!file:)\S/.test(variant.store.text("SRC_URI"))),
  "missing-maintainer": ({ store }) => !store.text("RECIPE_MAINTAINER"),
  "src-uri-bad": hasDoubtfulUrl,
};

/** The checks must not walk what an earlier build has left, nor write its log. */
const NO_BUILD = { WORKDIR: "/nonexistent/work", QA_LOGFILE: "" };

export const failingCheck: Rule = {
  code: "failing-check",
  severity: "error",
  yieldsTo: "class-not-inherited",
  summary: "One of the core layer's own quality checks fails, and it needs no sources to tell.",
  explanation: `\`do_recipe_qa\`, the checks of \`S\` and of each patch's \`Upstream-Status\`, and the tests of
\`do_package_qa\` that read only metadata are run from your own layers, contained as all Python is. The finding is an
error or a warning as \`ERROR_QA\` and \`WARN_QA\` say, and \`INSANE_SKIP\` holds where it does in a build. A recipe that this
build skips, or does not select, gets only the check of \`S\`, as a warning.`,
  *recipe(checked) {
    const variant = builtVariant(checked);
    if (lacksSomething(checked)) return;
    // A skip cuts the anonymous functions short, and only the check of S does without them. A file that BBFILES leaves
    // out may be a template, which the layer's policies are not for.
    const checks =
      variant.skip || exclusionOf(checked.workspace, checked.build, checked.recipe.file)
        ? unpackChecks(variant)
        : [...taskChecks(checked, variant), ...packageChecks(checked, variant)];
    const calls = checks.map(({ name, subject = "" }) => [name, subject]);
    const answers = (calls.length > 0 ? (askPython(variant, ["checks", calls], NO_BUILD) ?? []) : []) as Issue[][];
    for (const [index, check] of checks.entries())
      for (const issue of answers[index] ?? []) yield* report(checked, variant, check, issue);
  },
};

function taskChecks(checked: CheckedRecipe, variant: Variant): Check[] {
  const { store } = variant;
  return [
    ...(isRun(store, "do_recipe_qa") && mayFailRecipeTests(variant)
      ? [{ name: "do_recipe_qa", task: "do_recipe_qa" as const }]
      : []),
    ...unpackChecks(variant),
    ...following(store, "do_patch", "do_qa_patch").filter(() => hasDoubtfulPatch(checked, variant)),
  ];
}

function unpackChecks(variant: Variant): Check[] {
  return following(variant.store, "do_unpack", "do_qa_unpack").filter(() => mayFailUnpacking(variant));
}

function following(store: Datastore, task: Task, name: string): Check[] {
  return isRun(store, task) && store.words(task, "postfuncs").includes(name) ? [{ name, task }] : [];
}

function mayFailRecipeTests(variant: Variant): boolean {
  const body = display(variant.store.getRaw("do_recipe_qa"));
  const tests = [...body.matchAll(/handle_error\(\s*(?:["']([\w-]+))?/g)].map(([, test = ""]) => test);
  if (tests.length === 0 || /bb\.(?:fatal|error)/.test(body)) return true;
  return tests.some(
    (test) =>
      !Object.hasOwn(RECIPE_TESTS, test) || (verdictOf(variant, test, "do_recipe_qa") && RECIPE_TESTS[test]?.(variant)),
  );
}

/** Before the sources are there, some releases can refuse a URL, and some an S with a text that the check quotes. */
function mayFailUnpacking(variant: Variant): boolean {
  const [body, folder] = [display(variant.store.getRaw("do_qa_unpack")), display(variant.store.getRaw("S"))];
  if (body.includes("SRC_URI") && hasDoubtfulUrl(variant)) return true;
  const quotes = body.includes("fatal") && !isDefault(variant, "S") ? body.match(/(?<=["'])\$\{[^\s"']+(?=["'])/g) : [];
  return quotes?.some((text) => folder.includes(text)) ?? true;
}

function hasOtherLicence(store: Datastore, text: string): boolean {
  const listed = store.text("LICENSE").split(/[\s&|()\\]+/);
  return text.split(/[\s&|()\\]+/).some((name) => name !== "" && !listed.includes(name));
}

function isDefault({ store, recipe }: Variant, name: string): boolean {
  return store.getRaw(name) === recipe.configuration.store.getRaw(name);
}

function hasDoubtfulUrl({ store }: Variant): boolean {
  return isDoubtfulUrl(display(store.getRaw("SRC_URI")) + store.text("SRC_URI"));
}

function isDoubtfulUrl(text: string): boolean {
  return text.includes("${PN}") || UNSTABLE_ARCHIVE.test(text);
}

/** The real check gives every URL to the fetcher, so it waits for a patch without a status that all releases take. */
function hasDoubtfulPatch({ workspace }: CheckedRecipe, { store }: Variant): boolean {
  if (!/\bpatch-status/.test(`${store.text("ERROR_QA")} ${store.text("WARN_QA")}`)) return false;
  const search = localSearch(workspace, store);
  return store.words("SRC_URI").some((url) => {
    const path = /^file:.*(?:\.(?:patch|diff)(?:;|$)|;apply=)/.test(url) ? search.pathOf(url) : undefined;
    const status = /^Upstream-Status: (?:Pending|Submitted|Denied|Inappropriate|Backport|Inactive-Upstream)(?: .+)?$/m;
    return path !== undefined && !status.test(textOf(workspace, path));
  });
}

function packageChecks({ definitions }: CheckedRecipe, { store }: Variant): Check[] {
  if (!isRun(store, "do_package_qa")) return [];
  const task = "do_package_qa";
  const packages = store.words("PACKAGES");
  const checks = new Map<string, Check>();
  for (const suspect of packages.length > 0 ? definitions : []) {
    const { name, parts, statement } = suspect;
    const text = statement.kind === "assignment" ? statement.value.text : statement.body.text;
    const tests = Object.keys(PACKAGE_TESTS).filter((test) => PACKAGE_TESTS[test]?.(name, text, store));
    const hasVersion = /^R(?:DEPENDS|RECOMMENDS|SUGGESTS|PROVIDES|REPLACES|CONFLICTS)$/.test(name) && / \(/.test(text);
    if (tests.length === 0 && !hasVersion) continue;
    const keys = parts.map((part) => store.attempt(() => store.expand(part.text)).value);
    const owner = packages.find((candidate) => keys.includes(candidate));
    const add = (called: string, subject: string | undefined): void => {
      if (called && subject) checks.set(`${called} ${subject}`, { name: called, task, subject, suspect });
    };
    if (hasVersion) add("package_qa_check_deps", owner);
    // The tests of the whole recipe go by what the last package skips, which is any of them.
    const skipped = ["", ...(owner ? [owner] : packages)].flatMap((one) =>
      store.words(`INSANE_SKIP${one && `:${one}`}`),
    );
    for (const test of tests.filter((one) => !skipped.includes(one))) {
      add(store.text("QAPKGTEST", test), owner);
      add(store.text("QARECIPETEST", test), store.text("PN"));
    }
  }
  return [...checks.values()];
}

function report(checked: CheckedRecipe, variant: Variant, check: Check, issue: Issue): Report[] {
  const { test, text } = issue;
  const verdict = test ? verdictOf(variant, test, check.task) : stoppingIn(variant, check.task);
  const site = verdict && siteOf(checked, variant, check, issue);
  if (!site) return [];
  const plain = text
    .replace(`${variant.store.text("PN")}: `, "")
    .replace(/(?<=\s)\/\S+\//g, "")
    .replace(/\s*\n/g, (_, at: number, whole: string) => (whole.startsWith("Please", at + 1) ? ". " : " "));
  const message = test ? `${plain.replace(/\s*\.$/, "")} [${test}]` : plain;
  return [{ ...site, ...verdict, message, cause: plain, fixes: fixesOf(site, issue) }];
}

function siteOf(checked: CheckedRecipe, variant: Variant, check: Check, { test, text }: Issue): Site | undefined {
  const { store } = variant;
  const url = store.words("SRC_URI").find((candidate) => {
    if (test.startsWith("patch-status")) return text.includes(`/${posix.normalize(localName(candidate))}\n`);
    return test === "src-uri-bad" && text.includes("archives") && UNSTABLE_ARCHIVE.test(candidate);
  });
  if (url !== undefined) return siteOfWord(checked, variant, "SRC_URI", url);
  if (test === "src-uri-bad") {
    for (const { source, statement } of checked.assignments.filter(({ name }) => name === "SRC_URI")) {
      const span = within({ source, span: statement.value }, "${PN}");
      if (span) return { source, span };
    }
  }
  if (check.suspect) return { source: check.suspect.source, span: check.suspect.key };
  if (check.task === "do_unpack") return siteOfValue(checked, variant, "S");
  return blameRecipe(checked, variant.inclusions, { message: text, places: [] });
}

function fixesOf(site: Site, { test, text }: Issue): Repair[] {
  const { source, span } = site;
  if (test === "src-uri-bad" && source.text.slice(span.start, span.end) === "${PN}")
    return [replacement(span, "${BPN}")];
  const old = test === "" && within(site, "${WORKDIR}");
  if (old && text.includes("replace WORKDIR with UNPACKDIR"))
    return [{ ...replacement(old, "${UNPACKDIR}"), guess: true }];
  if (!text.includes("should remove that assignment")) return [];
  const { line } = source.lines.position(span.start);
  if (!/^S\s*\??=/.test(source.lines.lineText(line))) return [];
  const whole = source.lines.span(line);
  const end = whole.end + (/^\r?\n/.exec(source.text.slice(whole.end))?.[0].length ?? 0);
  return [replacement({ start: whole.start, end }, "", "Remove this line")];
}
