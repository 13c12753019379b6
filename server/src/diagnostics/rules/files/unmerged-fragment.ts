/** A kernel's configuration fragment that nothing merges. */
import { posix } from "node:path";
import { listedWords } from "../../evidence/shell/shipping";
import { codeOfRecipe } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

export const unmergedFragment: Rule = {
  code: "unmerged-fragment",
  severity: "warning",
  unanimous: true,
  summary: "A kernel recipe lists a `.cfg` or `.scc` file, and nothing merges it.",
  explanation: `The class \`kernel\` only copies a \`defconfig\`. Fragments are merged by \`kernel-yocto\`, or by code of the
recipe's own. Without either, the file is unpacked and the options in it are never set.`,
  *recipe(checked) {
    const { store } = checked;
    if (!store.inherits("kernel") || store.inherits("kernel-yocto") || checked.incomplete) return;
    const fragments = listedWords(checked, /^SRC_URI$/).flatMap((word) => {
      const name = word.values.flatMap((url) => /^file:\/\/([^;]+\.(?:cfg|scc))(?:;|$)/.exec(url)?.[1] ?? [])[0];
      return name === undefined ? [] : { word, name: posix.basename(name) };
    });
    if (fragments.length === 0) return;
    // That class only offers `find_cfgs` to others, and writes a fragment for `diffconfig`.
    const code = codeOfRecipe(checked, (path) => !path.endsWith("/cml1.bbclass"));
    if (/find_cfgs|find_sccs|[*}'"\\]\.cfg|['"]cfg['"]/.test(code)) return;
    const told = new Set<unknown>();
    for (const { word, name } of fragments) {
      if (code.includes(name) || told.has(word.definition)) continue;
      told.add(word.definition);
      yield {
        source: word.source,
        span: word.span,
        message: `Nothing merges ${name} into the kernel's configuration, so its options are not set. Inherit kernel-yocto, or run merge_config.sh on it in do_configure.`,
      };
    }
  },
};
