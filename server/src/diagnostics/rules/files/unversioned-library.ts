/** A library that is a file of its own, and no link, lands in the -dev package. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import { ownEntries } from "../../evidence/shell/image";
import { packageOf } from "../../evidence/shell/shipping";
import { gravityOf } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const unversionedLibrary: Rule = {
  code: "unversioned-library",
  severity: "warning",
  summary: "`do_install` installs a library `libx.so`, which the -dev package takes.",
  explanation: `A name without a version is usually a link for the linker, so it goes to -dev. A real library there is missing
from images, and fails the QA test \`dev-elf\`.`,
  *recipe(checked) {
    for (const { path, from, run, site } of checked.once(ownEntries)) {
      if (run.name !== "install" || !/\/lib[^/]*\.so$/.test(path) || !from?.includes(".so")) continue;
      const owner = packageOf(checked, path);
      if (!owner?.endsWith("-dev") || !gravityOf(checked, "dev-elf", owner) || checked.incomplete) continue;
      yield {
        ...site(),
        message: `${posix.basename(path).replaceAll(UNKNOWN, "*")} is a real library, but ${owner} takes names without a version, and QA refuses that. Set SOLIBS = ".so" and FILES_SOLIBSDEV = "".`,
      };
      return;
    }
  },
};
