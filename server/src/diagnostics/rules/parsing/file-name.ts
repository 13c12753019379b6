/** A recipe's file name has more parts than PN, PV and PR. */
import { posix } from "node:path";
import { firstLine } from "../../blame";
import type { Rule } from "../../rule";

export const fileName: Rule = {
  code: "bad-file-name",
  severity: "error",
  summary: "A recipe's file name has more than two underscores.",
  explanation: "BitBake splits the name at each `_` into PN, PV and PR. Write `-` inside a name.",
  *recipe({ recipe, store, sources }) {
    const parts = posix.basename(recipe.path).split("_");
    const source = sources.find(({ path }) => path === recipe.file);
    if (parts.length <= 3 || !source || !recipe.path.endsWith(".bb")) return;
    // A recipe that sets all three itself never has its name taken apart.
    if (!["PN", "PV", "PR"].some((name) => store.read(name).unknown)) return;
    const version = parts.findIndex((part, index) => index > 0 && /^(?:\d|git|svn)/.test(part));
    const better =
      version < 0 ? parts.join("-") : `${parts.slice(0, version).join("-")}_${parts.slice(version).join(".")}`;
    const message = `The file's name has too many underscores: they separate the name, the version and the revision. Rename it to ${better}.`;
    yield { source, span: firstLine(source), message };
  },
};
