/** In a native variant a folder such as `${bindir}` lies inside the build, so a link that names it cannot be shared. */
import { isWithin } from "../../../host/paths";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { follow, pathOf } from "../../evidence/shell/follow";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";
import { namesOf } from "../../wording";

const ABSOLUTE_LINK = /\bln\s+(?:-\S+\s+)+"?\$\{\w*(?:dir|prefix)\}/;

export const absoluteLink: Rule = {
  code: "absolute-link",
  severity: "warning",
  summary: "In a native variant, `do_install` makes a link to an absolute path such as `${bindir}/x`.",
  explanation: `That path is in the recipe's own work folder, and the shared state refuses such a link in the sysroot.
A recipe that inherits \`relative_symlinks\` is left alone.`,
  unanimous: true,
  *recipe(checked) {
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
