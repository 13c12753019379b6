/** In a native variant a folder such as `${bindir}` lies inside the build, so a link that names it cannot be shared. */
import { isWithin } from "../../../host/paths";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns } from "../../evidence/shell/building";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { follow, pathOf } from "../../evidence/shell/follow";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { namesOf } from "../../wording";

const ABSOLUTE_LINK = /\bln\s+(?:-\S+\s+)+"?\$\{\w*(?:dir|prefix)\}/;

export const absoluteLink: Rule = {
  code: "absolute-link",
  severity: "warning",
  summary:
    "In a native variant, `do_install` makes a link to an absolute path such as `${bindir}/x`, or `do_deploy` one into the build.",
  explanation: `That path is in the recipe's own work folder, and the shared state refuses such a link in the sysroot.
A recipe that inherits \`relative_symlinks\` is left alone. The same holds for a link in \`\${DEPLOYDIR}\`, in any variant.`,
  unanimous: true,
  *recipe(checked) {
    yield* deployed(checked);
    const variant = checked.variants.find(({ store, skip }) => !skip && store.inherits("native"));
    if (!variant || !checked.own.some(({ text }) => ABSOLUTE_LINK.test(text))) return;
    const { store } = variant;
    if (store.inherits("relative_symlinks")) return;
    const isAmong = (list: string, path: string): boolean =>
      store.words(list).some((folder) => isWithin(store.text("D") + folder, path));
    const runs = follow(store, "do_install", (place) => checked.ownSource(place) !== undefined);
    for (const [index, run] of runs.entries()) {
      const { options, sources: [source] = [], targets: [target] = [] } = fileCommandOf(run) ?? {};
      if (run.name !== "ln" || run.when !== "always" || !options?.has("s") || options.has("r")) continue;
      if (!source || !target || !isWithin(store.text("TMPDIR"), source.text)) continue;
      const link = pathOf(run, target);
      const isLeft = ["SYSROOT_DIRS_IGNORE", "SYSROOT_DIRS_BLACKLIST"].some((list) => isAmong(list, link));
      const mayGo = runs.slice(index).some(({ name }) => name === "rm");
      const site = isAmong("SYSROOT_DIRS", link) && !isLeft && !mayGo && siteOfField(checked, run, source);
      if (!site) continue;
      yield {
        ...site,
        message: `In ${namesOf([variant])} this is a path of this very build, and do_populate_sysroot refuses a link to it. Make the link relative, as with ln -sr \${D}${source.word.text}.`,
      };
      return;
    }
  },
};

function* deployed(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  for (const run of store.inherits("deploy") ? checked.once(buildRuns) : []) {
    const { options, sources: [source] = [], targets: [target] = [] } = run.command ?? {};
    if (run.task !== "do_deploy" || run.name !== "ln" || !options?.has("s") || options.has("r") || !source || !target)
      continue;
    const isKept = isWithin(store.text("DEPLOYDIR"), pathOf(run, target));
    const site = isKept && isWithin(store.text("TMPDIR"), source.text) && siteOfField(checked, run, source);
    if (site)
      yield {
        ...site,
        message: "The shared state refuses a link to a path of this very build. Make it relative, as with ln -sr.",
      };
  }
}
