/** A download whose file name is the same for every version, or for every project. */
import { posix } from "node:path";
import { expandKnown } from "../../evidence/keys";
import { writtenWords } from "../../evidence/value-words";
import type { Rule } from "../../rule";

const COMMON = /^(?:LICEN[CS]E|COPYING|NOTICE|README|master|main|latest|download)(?:\.[a-z.]+)?$/i;

export const downloadName: Rule = {
  code: "download-name",
  severity: "warning",
  summary: "A download is stored under a name that other downloads have too.",
  explanation: `All recipes download into one folder, \`DL_DIR\`, under the last part of the URL. A file called \`LICENSE\` or
\`master.zip\` then takes the place of another recipe's, and one of the two fails its checksum.`,
  *recipe({ assignments, store }) {
    for (const { source, statement } of assignments.filter(({ name }) => name === "SRC_URI")) {
      for (const word of writtenWords(source, statement)) {
        if (!/^(?:https?|ftp):\/\//.test(word.text) || word.text.includes("downloadfilename=")) continue;
        const name = posix.basename(expandKnown(store, word.text)?.split(";")[0] ?? "");
        if (!COMMON.test(name)) continue;
        yield {
          source,
          span: { start: word.start, end: word.end },
          message: `This is stored in DL_DIR as ${name}, where another version's or recipe's file of that name replaces it. Add ;downloadfilename=\${BP}-${name}.`,
        };
      }
    }
  },
};
