/** A line of a configuration fragment is one that Kconfig passes over. */
import { posix } from "node:path";
import { listedWords } from "../../evidence/shell/shipping";
import { findLocal, smallText } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

const SLIPS: [line: RegExp, advice: string][] = [
  [/^CONFIG_\w+(?:[ \t]+=|=[ \t]+\S).*/m, "Leave out the blanks around the ="],
  [/^#?CONFIG_\w+ is not set.*/m, 'Start it with "#" and one blank'],
  [/^(?!CONFIG_)[A-Z][A-Z\d_]+=[ymn]$/m, "Start the name with CONFIG_"],
  [/^CONFIG_\w+=(?:Y|M|true|True)$/m, "Write y or m"],
];

export const badFragment: Rule = {
  code: "bad-fragment",
  severity: "warning",
  unanimous: true,
  summary: "A `.cfg` fragment for the kernel, U-Boot or BusyBox has a line that sets nothing.",
  explanation: `Kconfig takes only \`CONFIG_X=value\` and \`# CONFIG_X is not set\`, exactly so. It passes over \`CONFIG_X = y\` or a name
without \`CONFIG_\`, and the option keeps its default. The finding is at the entry of \`SRC_URI\`, and names the fragment's line.`,
  *recipe(checked) {
    if (!checked.store.inherits("cml1")) return;
    for (const { source, span, values } of listedWords(checked, /^SRC_URI$/)) {
      const [, name] = /^file:\/\/([\w./+-]+\.cfg)$/.exec(values[0] ?? "") ?? [];
      const path = name && findLocal(checked, name);
      const text = (path && smallText(checked, path)) || "";
      // Other programs have files with this ending too.
      for (const [pattern, advice] of text.includes("CONFIG_") ? SLIPS : []) {
        const found = pattern.exec(text);
        if (!found) continue;
        const line = text.slice(0, found.index).split("\n").length;
        const message = `Line ${line} of ${posix.basename(name ?? "")}, "${found[0].trimEnd()}", sets nothing. ${advice}.`;
        yield { source, span, message, cause: advice };
      }
    }
  },
};
