/** A pattern for finding new releases that the fetcher does not read, or that would not find the present one. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { pythonPattern } from "../../../evaluate/layers";
import type { Rule } from "../../rule";

const [FOR_PAGES, FOR_TAGS] = ["UPSTREAM_CHECK_REGEX", "UPSTREAM_CHECK_GITTAGREGEX"];

export const upstreamCheck: Rule = {
  code: "upstream-check",
  severity: "warning",
  summary:
    "`UPSTREAM_CHECK_REGEX` or `UPSTREAM_CHECK_GITTAGREGEX` is for another fetcher, or misses the recipe's own release.",
  explanation: `The first URL of \`SRC_URI\` decides: a repository's tags are matched with \`UPSTREAM_CHECK_GITTAGREGEX\`, and a
download's folder with \`UPSTREAM_CHECK_REGEX\`. A pattern that does not match the download or the tag in use was written for
an older name or version, so \`devtool\` finds no upgrade. With an \`UPSTREAM_CHECK_URI\`, the page is not known.`,
  example: {
    wrong: 'SRC_URI = "git://example.com/x;branch=main"\nUPSTREAM_CHECK_REGEX = "x-(?P<pver>\\d+)"',
    right: 'UPSTREAM_CHECK_REGEX = "x-(?P<pver>\\d+)"',
  },
  unanimous: true,
  *recipe({ assignments, store, variants }) {
    for (const { source, key, name, parts } of assignments) {
      if ((name !== FOR_PAGES && name !== FOR_TAGS) || parts.length > 0) continue;
      if (store.read("SRC_URI").unknown || variants.some((one) => one.name.startsWith("devupstream"))) return;
      const message = store.text("UPSTREAM_CHECK_URI") ? undefined : flawOf(store, name);
      if (message !== undefined) yield { source, span: key, message };
    }
  },
};

function flawOf(store: Datastore, name: string): string | undefined {
  const [first = ""] = store.words("SRC_URI");
  const isRepository = /^git(?:sm)?:/.test(first);
  if (!isRepository && !/^(?:https?|ftp):/.test(first)) return undefined;
  if (isRepository !== (name === FOR_TAGS)) {
    const [what, other] = isRepository ? ["a Git repository", FOR_TAGS] : ["a download", FOR_PAGES];
    // Beside the right one, it is only left over.
    return store.text(other)
      ? undefined
      : `The source is ${what}, for which nothing reads ${name}. Set ${other}, or remove this.`;
  }
  const present = isRepository ? /;tag=([^;]+)/.exec(first)?.[1] : posix.basename(first.replace(/[;?].*/, ""));
  const text = store.text(name);
  // Only a pattern for the whole name can be held against it; others may be for a folder or a page's text.
  if (present === undefined || !text.includes("(?P<pver>") || (!isRepository && !/\.t(?:ar|gz)[\w.\\]*$/.test(text)))
    return undefined;
  if (/\/|\(\?[!<]|\(\?[a-z]+\)/.test(text) || store.text("UPSTREAM_VERSION_UNKNOWN")) return undefined;
  // A project may have several tags for one release, and the pattern is for the one that spells PV.
  if (!present.includes(store.text("PV").replace(/\+.*/, ""))) return undefined;
  const pattern = pythonPattern(text.replace(/\\?\.t(?:ar|gz)[\w.\\]*$/, "\\.t"));
  return pattern && !pattern.test(present)
    ? `This does not match ${present}, which the recipe fetches, so it will not find the next release either. Bring it up to date.`
    : undefined;
}
