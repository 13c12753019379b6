/** The file is saved in a way that BitBake cannot read. */
import { inEveryFileRead } from "../../evidence/files-read";
import type { Rule } from "../../rule";

const CAUSES = {
  "utf-8-bom": "starts with a byte-order mark, which BitBake takes for part of the first line",
  "utf-16le": "is saved as UTF-16, which BitBake cannot decode",
  "utf-16be": "is saved as UTF-16, which BitBake cannot decode",
  "latin-1": "holds bytes that are not UTF-8, which BitBake cannot decode even in a comment",
};

export const fileEncoding: Rule = {
  code: "file-encoding",
  severity: "error",
  summary: "The file has a byte-order mark, is UTF-16, or holds bytes that are not UTF-8.",
  explanation: "BitBake refuses to parse it. Values and other findings are given as for the clean file.",
  ...inEveryFileRead("the wrong encoding", function* ({ source }) {
    if (source.encoding === "utf-8") return;
    const start = source.encoding === "latin-1" ? source.text.search(/\P{ASCII}/u) : 0;
    // The editor's text may be rid of them already.
    if (start < 0) return;
    yield {
      source,
      span: source.encoding === "latin-1" ? { start, end: start + 1 } : source.lines.span(1),
      message: `This file ${CAUSES[source.encoding]}. Save it as plain UTF-8.`,
    };
  }),
};
