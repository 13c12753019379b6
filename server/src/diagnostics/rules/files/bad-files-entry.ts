/** A word of FILES or CONFFILES that no installed path can match. */
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import { isImageFolderRefused, listedWords, type ListedWord } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const badFilesEntry: Rule = {
  code: "bad-files-entry",
  severity: "error",
  stage: "do_package_qa",
  summary: "A word of `FILES` or `CONFFILES` can match nothing.",
  explanation: `Their words are paths on the target, with Python's globs. A folder of the build such as \`\${D}\`, a shell's
\`{a,b}\`, a comma between words and a bare file name all match nothing, and QA refuses \`//\`.
It is an error only where the QA test \`expanded-d\` stops the build.`,
  example: { wrong: 'FILES:${PN} += "${D}${datadir}/x"', right: 'FILES:${PN} += "${datadir}/x"' },
  standsAlone: true,
  *recipe(checked) {
    for (const word of listedWords(checked, /^(?:CONF)?FILES$/)) {
      const [message, better] = flawOf(checked.store, word) ?? [];
      const { source, span } = word;
      if (message !== undefined)
        yield {
          source,
          span,
          message,
          atMost:
            word.written.startsWith("${D}") && isImageFolderRefused(checked, word.definition) ? undefined : "warning",
          fixes: better === undefined ? [] : [{ ...replacement(span, better), guess: true }],
        };
    }
  },
};

function flawOf(store: Datastore, word: ListedWord): [message: string, better?: string] | undefined {
  const { written, values, definition } = word;
  if (written.includes("${@") || definition.parts.length === 0) return undefined;
  const [built] = /^\$\{(?:[DSB]|WORKDIR|UNPACKDIR)\}/.exec(written) ?? [];
  if (built !== undefined) {
    const better = built === "${D}" ? written.slice(built.length).replace(/^\/(?=\$)/, "") : undefined;
    return [
      `${definition.name} lists paths on the target, and ${built} is a folder of the build. Leave it out.`,
      better,
    ];
  }
  if (/(?<!\$)\{[^{}]*,[^{}]*\}/.test(written)) return ["A list in braces matches nothing here. Write each path out."];
  if (/.[,;]$/.test(written))
    return [
      "Only blanks part these words, so the last character is part of the name. Remove it.",
      written.slice(0, -1),
    ];
  const [value = ""] = values;
  if (definition.name === "FILES" && value.includes("//") && withLaterFolders(store, written).includes("//")) {
    const better = written.replace(/\/\/+/g, "/").replace(/^\/(?=\$\{[a-z_]+\})/, "");
    return [
      `This comes to ${value}, and the QA test files-invalid refuses "//". Remove one slash.`,
      better === written ? undefined : better,
    ];
  }
  if (/^[\w-]+\.(?:service|conf|sh|rules|so[.\d]*|ko|py)$/.test(written))
    return [`This would be /${written}, at the top of the target. Write the whole path, with its folder.`];
  return undefined;
}

/** What Python reads from an earlier task's files, such as the kernel's version, is empty only until that has run. */
function withLaterFolders(store: Datastore, path: string, seen: readonly string[] = []): string {
  return path.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    const [raw, value] = [display(store.getRaw(name)), store.text(name)];
    if (value === "") return raw.includes("${") ? "later" : "";
    return seen.includes(name) || raw.includes("${@") ? value : withLaterFolders(store, raw, [...seen, name]);
  });
}
