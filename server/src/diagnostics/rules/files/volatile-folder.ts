/** A package has files in a folder that is emptied at each boot. */
import { isWithin } from "../../../host/paths";
import { ownEntries } from "../../evidence/shell/image";
import { packageOf } from "../../evidence/shell/shipping";
import { gravityOf } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const volatileFolder: Rule = {
  code: "volatile-folder",
  severity: "warning",
  summary: "`do_install` puts something in a folder that must stay empty, such as `/run`.",
  explanation: `The folders of \`QA_EMPTY_DIRS\` get a fresh file system at each boot, which hides what a package put there. The
QA test \`empty-dirs\` refuses such a package.`,
  *recipe(checked) {
    const entries = checked.once(ownEntries);
    for (const folder of entries.length > 0 ? checked.store.words("QA_EMPTY_DIRS") : []) {
      const entry = entries.find(({ path }) => path !== folder && isWithin(folder, path));
      const owner = entry && packageOf(checked, entry.path);
      if (!entry || owner === undefined || !gravityOf(checked, "empty-dirs", owner)) continue;
      yield {
        ...entry.site(),
        message: `${folder} is emptied at each boot, and QA refuses a package with anything in it. Make this at boot instead, with a file in tmpfiles.d or default/volatiles.`,
      };
    }
  },
};
