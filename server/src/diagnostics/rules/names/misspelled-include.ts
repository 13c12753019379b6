/** An `include` that finds nothing, beside a file of nearly that name. */
import { posix } from "node:path";
import { allInclusions } from "../../../evaluate/results";
import { onWord } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { nearest } from "../../wording";

export const misspelledInclude: Rule = {
  code: "misspelled-include",
  severity: "warning",
  summary: "An `include` names a file that does not exist, and one of nearly that name does.",
  explanation:
    "Unlike `require`, `include` says nothing when it finds no file, so a slip or an old version goes unseen.",
  unanimous: true,
  *recipe({ workspace, base, store, own, partial }) {
    for (const source of partial ? [] : own) {
      for (const statement of source.statements) {
        if (statement.kind !== "directive" || statement.keyword !== "include") continue;
        const { argument } = statement;
        if (!/^[\w./+-]+$/.test(argument.text)) continue;
        if ([...allInclusions(base.inclusions)].some(({ from }) => from?.statement === statement)) continue;
        const [folder, name] = [posix.dirname(argument.text), posix.basename(argument.text)];
        const names = [posix.dirname(source.path), ...store.text("BBPATH").split(":")]
          .filter((root) => root.startsWith("/"))
          .flatMap((root) => workspace.tree.files.list(posix.join(root, folder)) ?? []);
        const meant = names.includes(name) ? undefined : nearest(name, names, name.length > 12 ? 2 : 1);
        if (meant !== undefined)
          yield onWord(source, argument, `There is no ${name}, so this includes nothing.`, posix.join(folder, meant));
      }
    }
  },
};
