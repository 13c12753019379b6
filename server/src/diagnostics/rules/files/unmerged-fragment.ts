/** A kernel's configuration fragment that nothing merges. */
import { posix } from "node:path";
import type { CheckedRecipe } from "../../checked-recipe";
import { listedWords } from "../../evidence/shell/shipping";
import { codeOfRecipe, findLocal, smallText } from "../../evidence/shell/unpacked";
import type { Report, Rule } from "../../rule";

export const unmergedFragment: Rule = {
  code: "unmerged-fragment",
  severity: "warning",
  unanimous: true,
  summary: "A kernel recipe lists a `.cfg` or `.scc` file, and nothing merges it.",
  explanation: `The class \`kernel\` only copies a \`defconfig\`. Fragments are merged by \`kernel-yocto\`, or by code of the
recipe's own. Without either, the file is unpacked and the options in it are never set. \`kernel-yocto\` goes by
the ending, so a file of \`CONFIG_\` lines with another name is found too.`,
  *recipe(checked) {
    const { store } = checked;
    if (!store.inherits("kernel") || checked.incomplete) return;
    if (store.inherits("kernel-yocto")) {
      yield* misnamed(checked);
      return;
    }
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

function* misnamed(checked: CheckedRecipe): Generator<Report> {
  for (const { source, span, values } of listedWords(checked, /^SRC_URI$/)) {
    const [, name] = /^file:\/\/([\w.+-]+)$/.exec(values[0] ?? "") ?? [];
    if (name === undefined || /\.(?:cfg|scc|patch|diff)$|defconfig/.test(name)) continue;
    const path = findLocal(checked, name);
    const lines = (path && smallText(checked, path))?.match(/^[^#\s].*/gm) ?? [];
    if (lines.length === 0 || !lines.every((line) => line.startsWith("CONFIG_"))) continue;
    // A .scc file names its fragments itself.
    if (codeOfRecipe(checked, () => true).includes(name) || source.text.includes(".scc")) continue;
    yield {
      source,
      span,
      message: `Only a file whose name ends in .cfg is merged, so the options of ${name} are not set. Rename it.`,
    };
  }
}
