/** A ptest package that cannot run its tests. */
import { posix } from "node:path";
import { display } from "../../../datastore/model";
import { readShell } from "../../../syntax/shell-script";
import type { CheckedRecipe } from "../../checked-recipe";
import { runtimeNeeds } from "../../evidence/packages";
import { codeOfRecipe, findLocal, smallText, unpackedOf } from "../../evidence/shell/unpacked";
import { siteOfWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { writesTo } from "../assignments/erased-value";

const RUNNER = "run-ptest";
/** By program: a part of the name of any package that brings it, and the usual one. BusyBox has none of them. */
const PROGRAMS = new Map([
  ["pytest", ["pytest", "python3-pytest"]],
  ["make", ["make", "make"]],
  ["ctest", ["cmake", "cmake"]],
]);

export const brokenPtest: Rule = {
  code: "broken-ptest",
  severity: "warning",
  summary: "A ptest package has no `run-ptest`, or lacks the program that its `run-ptest` starts.",
  explanation: `\`ptest-runner\` passes over a package without that script, in silence. It is reported where one lies beside the recipe
and \`SRC_URI\` does not list it, and where the recipe replaces the class's function that writes it. A script that runs
\`make\`, \`pytest\` or \`ctest\` works only in an image that happens to have them.`,
  unanimous: true,
  *recipe(checked) {
    const { store, base } = checked;
    if (!store.inherits("ptest") || base.skip || checked.incomplete) return;
    const local = checked.once(unpackedOf)?.local;
    if (!local) return;
    if (local.includes(RUNNER)) yield* lackedPrograms(checked);
    else if (!local.some((name) => name.includes("ptest"))) yield* withoutRunner(checked);
  },
};

function* lackedPrograms(checked: CheckedRecipe): Generator<Report> {
  const { store, base } = checked;
  const path = findLocal(checked, RUNNER);
  const text = (path && smallText(checked, path)) ?? "";
  const needs = runtimeNeeds(store, `${store.text("PN")}-ptest`);
  // A script that looks for the program can do without it.
  if (!needs || !/\b(?:pytest|make|ctest)\b/.test(text) || /command -v|\bwhich\b|^#!.*python/m.test(text)) return;
  const started = (readShell(text)?.commands ?? []).map(({ words }) => {
    const [first = "", second, third = ""] = words.map((word) => word.text);
    return /^python3?$/.test(first) && second === "-m" ? third : first;
  });
  for (const program of new Set(started)) {
    const [part, usual] = PROGRAMS.get(program) ?? [];
    if (part === undefined || needs.some((name) => name.includes(part) || name.startsWith("packagegroup-"))) continue;
    const site = siteOfWord(checked, base, "SRC_URI", `file://${RUNNER}`);
    const key = `RDEPENDS${store.context.dialect.separator}\${PN}-ptest`;
    const message = `${RUNNER} starts ${program}, which nothing brings into the image with it. Add ${key} += "${usual ?? ""}".`;
    if (site) yield { ...site, message, cause: program };
  }
}

function* withoutRunner(checked: CheckedRecipe): Generator<Report> {
  const { store, definitions, recipe } = checked;
  const own = definitions.find(({ name }) => name === "do_install_ptest");
  const final = display(store.attempt(() => store.getRaw("do_install_ptest")).value);
  const code = codeOfRecipe(checked, (path) => !path.endsWith(".bbclass"));
  if (!own || final.includes(RUNNER) || code.includes(RUNNER)) return;
  const site = { source: own.source, span: own.key };
  const replaced = writesTo(recipe.parsed, own.name, undefined).find(({ text }) => display(text).includes(RUNNER));
  if (replaced && own.parts.length === 0) {
    const file = posix.basename(replaced.origin.place?.file ?? "");
    const key = `${own.name}${store.context.dialect.separator}append`;
    yield {
      ...site,
      message: `This replaces the function of ${file}, which writes ${RUNNER}, so the tests never run. Write ${key}.`,
    };
  } else if (findLocal(checked, RUNNER) && !checked.own.some(({ text }) => text.includes(RUNNER)))
    yield {
      ...site,
      message: `${RUNNER} lies beside the recipe, but is not installed, so the tests never run. Add file://${RUNNER} to SRC_URI.`,
    };
}
