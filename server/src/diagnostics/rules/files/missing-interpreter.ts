/** An installed script of the layer needs an interpreter that its package does not depend on. */
import { posix } from "node:path";
import type { CheckedRecipe } from "../../checked-recipe";
import { runtimeNeeds } from "../../evidence/packages";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { isChangedBy, ownEntries, type Entry } from "../../evidence/shell/image";
import { unpackedText } from "../../evidence/shell/local-files";
import { packageOf } from "../../evidence/shell/shipping";
import { gravityOf } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

const FIRST_LINE = /^#!\s*(?:\/usr)?\/bin\/(?:env\s+)?(bash|perl|python3)\s/;

export const missingInterpreter: Rule = {
  code: "missing-interpreter",
  severity: "warning",
  summary: "An installed script starts with `#!/bin/bash` or its like, and `RDEPENDS` lacks that package.",
  explanation: `An image has bash, Perl or Python only if a package asks for it, and the QA test \`file-rdeps\` checks that.
Only scripts that come from the layer, through \`file://\`, can be read. One that \`sed\` changes is left alone.`,
  *recipe(checked) {
    const { store } = checked;
    // An SDK's scripts may use the interpreters of its host.
    if (store.inherits("nativesdk") || checked.base.skip) return;
    const told = new Set<string>();
    for (const entry of checked.once(ownEntries)) {
      const interpreter = interpreterOf(checked, entry);
      const owner = interpreter && packageOf(checked, entry.path);
      if (!interpreter || !owner || told.has(owner + interpreter) || !gravityOf(checked, "file-rdeps", owner)) continue;
      if (checked.incomplete || isChangedBy(checked, "sed", entry) || mayBring(checked, owner, interpreter)) continue;
      told.add(owner + interpreter);
      const key = `RDEPENDS${store.context.dialect.separator}${owner.replace(store.text("PN"), "${PN}")}`;
      yield {
        ...entry.site(),
        message: `${posix.basename(entry.from ?? "")} is a script for ${interpreter}, which nothing brings into the image with it. Add ${key} += "${interpreter.replace("python3", "python3-core")}".`,
      };
    }
  },
};

function interpreterOf(checked: CheckedRecipe, { from, run }: Entry): string | undefined {
  if (run.name !== "install" || from === undefined || /^0?[46][0246]{2}$/.test(fileCommandOf(run)?.mode ?? ""))
    return undefined;
  return FIRST_LINE.exec(unpackedText(checked, from) ?? "")?.[1];
}

/** A module of the language brings its interpreter, and so may another package of the recipe. */
function mayBring({ store }: CheckedRecipe, owner: string, interpreter: string): boolean {
  return runtimeNeeds(store, owner)?.some((name) => name.includes(interpreter)) ?? true;
}
