/** A program is linked without the distro's LDFLAGS, and the QA test of that name refuses it. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns, isForTarget, siteOfName } from "../../evidence/shell/building";
import { gravityOf, installRuns, type TaskRun } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";

/** With one of these nothing is linked, or the result has no table of dynamic symbols. */
const NO_DYNAMIC_LINK = /^-(?:[cESr]|MM?|static|nostdlib|nostartfiles)$/;

export const missingLdflags: Rule = {
  code: "missing-ldflags",
  severity: "warning",
  summary: "`${CC}` links an installed program without `${LDFLAGS}`, or `=` replaces `LDFLAGS`.",
  explanation: `The distro's flags choose the kind of hash table, by which the QA test \`ldflags\` tells that they were used.
It is reported where that test is on for the recipe. Some build systems get by with a replaced \`LDFLAGS\`, so that is
information. An empty one, as a boot loader has, is left alone.`,
  *recipe(checked) {
    const { store, own } = checked;
    const mark = store.text("TARGET_LINK_HASH_STYLE").trim();
    if (!mark || !isForTarget(checked) || !gravityOf(checked, "ldflags")) return;
    if (own.some(({ text }) => /INSANE_SKIP.*ldflags|TARGET_CC_ARCH/.test(text))) return;
    yield* replaced(checked, mark);
    const run = checked.once(buildRuns).find((one) => linksWithout(checked, one, mark));
    const site = run && siteOfName(checked, run);
    const message = "This links without ${LDFLAGS}, so do_package_qa objects that it lacks GNU_HASH. Add ${LDFLAGS}.";
    if (site) yield { ...site, message };
  },
};

function* replaced({ store, assignments }: CheckedRecipe, mark: string): Generator<Report> {
  const { value, unknown } = store.read("LDFLAGS");
  if (unknown || typeof value !== "string" || value.includes(mark)) return;
  for (const { source, statement, key } of assignments) {
    if (key.text !== "LDFLAGS" || statement.operator !== "=" || !/^\s*-[lL]/.test(statement.value.text)) continue;
    const message = "This = drops the distro's flags for the linker, and do_package_qa may object. Use +=.";
    yield { source, span: key, message, atMost: "information" };
  }
}

function linksWithout(checked: CheckedRecipe, { word, parameters }: TaskRun, mark: string): boolean {
  const texts = parameters.map(({ text }) => text);
  const output = texts.includes("-o") ? texts[texts.indexOf("-o") + 1] : undefined;
  if (!/^\$\{?(?:CC|CXX)\}?$/.test(word.text) || output === undefined) return false;
  if (texts.some((text) => text === mark || text.includes(UNKNOWN) || NO_DYNAMIC_LINK.test(text))) return false;
  const name = posix.basename(output);
  return checked
    .once(installRuns)
    .some(
      (run) => /^(?:install|cp)$/.test(run.name) && run.parameters.some(({ text }) => posix.basename(text) === name),
    );
}
