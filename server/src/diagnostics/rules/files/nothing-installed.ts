/** A recipe builds its sources, and no task puts the result anywhere. */
import { allInclusions } from "../../../evaluate/results";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import { imageOf } from "../../evidence/shell/image";
import { patternsByPackage } from "../../evidence/shell/shipping";
import { installRuns } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";

export const nothingInstalled: Rule = {
  code: "nothing-installed",
  severity: "warning",
  summary: "A recipe fetches sources and makes packages, but `do_install` installs nothing.",
  explanation: `Without a class for a build system, the default \`do_compile\` runs \`make\` and the default \`do_install\` is empty.
The recipe builds, its package is not made, and an image that asks for it fails. That is information, since the recipe may be
unfinished, unless it inherits \`pypi\`, which only fetches. A \`do_install\` that runs \`make\` with
\`DESTDIR\` and without a target is a warning. A recipe with a task of its own, such as \`do_deploy\`, is left alone.`,
  *recipe(checked) {
    const { store, base, definitions } = checked;
    if (base.skip || checked.incomplete || !store.isFunction("do_install")) return;
    yield* withoutTarget(checked);
    const sources = definitions.find(
      ({ key, source }) => key.text === "SRC_URI" && source.path === checked.recipe.file,
    );
    if (!sources || checked.once(installRuns).some(({ name }) => name !== ":") || store.words("SRC_URI").length === 0)
      return;
    const main = store.text("PN");
    if (!checked.once(imageOf)?.complete || !checked.once(patternsByPackage).has(main) || hasOtherUse(checked)) return;
    if ((store.text(`ALLOW_EMPTY:${main}`) || store.text("ALLOW_EMPTY")) === "1") return;
    yield {
      source: sources.source,
      span: sources.key,
      ...(!store.inherits("pypi") && { atMost: "information" }),
      message: `No do_install puts any of this into \${D}, so the package ${main} is not made, and an image that asks for it fails. Write one, or inherit the class of the build system.`,
    };
  },
};

/** Whether the recipe or one of its classes has a `do_install` for another case, or hands on its files in another way. */
function hasOtherUse({ base, workspace }: CheckedRecipe): boolean {
  const texts = allInclusions(base.inclusions).map(({ file }) => workspace.source(file).text);
  return texts.some((text) => /do_install|^\s*addtask|\$\{D\}|SYSROOT_|work-shared/m.test(text));
}

function* withoutTarget(checked: CheckedRecipe): Generator<Report> {
  const isMake = (word: string): boolean => /^(?:oe_run)?make$/.test(word);
  const makes = checked.once(buildRuns).filter(({ task, word }) => task === "do_install" && isMake(word.text));
  const [run] = makes;
  if (!run || makes.length > 1 || run.place?.statement?.kind !== "function") return;
  const [rest = ""] = run.place.statement.body.text.slice(run.word.end).replace(/\\\n/g, " ").split("\n");
  const onlySettings = /^(?:\s+["']?\w+=(?:\$\{\w+\}|[\w/"'.-])+)+\s*$/.test(rest);
  if (!onlySettings || !/\bDESTDIR=/.test(rest) || /\binstall/.test(checked.store.text("EXTRA_OEMAKE"))) return;
  const site = siteOfName(checked, run);
  if (site)
    yield { ...site, message: "Without a target, make only builds, and installs nothing. Add the word install." };
}
