/** A `file://` entry that this build does not use names a file that no build can find. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { Files } from "../../../host/files";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import { sourcesOf } from "../../evidence/sources/fetcher";
import { localName, localSearch } from "../../evidence/sources/local-search";
import { onWord, possibleWords, writtenWords } from "../../evidence/value-words";
import type { Report } from "../../rule";
import { nearest } from "../../wording";

/** Users are often meant to supply archives, keys and configurations themselves. */
const COMES_WITH_LAYER =
  /^file:\/\/(?:[\w.+-]|\$\{(?:BPN?|PV)\})(?:[\w./+-]|\$\{(?:BPN?|PV)\})*\.(?:patch|diff|cfg|scc|service|rules)(?:;|$)/;
const LACKS_SCHEME = /^\w[\w./+-]*\.(?:patch|diff|cfg|scc)$/;
const MOST_DEPTH = 3;

export function* missingElsewhere(checked: CheckedRecipe): Generator<Report> {
  const { store, workspace } = checked;
  const sources = checked.once(sourcesOf);
  for (const { source, statement, name, parts } of checked.assignments) {
    if (name !== "SRC_URI" || parts.some(({ text }) => text === "remove")) continue;
    const waits = parts.some((part) => !isEdit(part) && !store.overrides().has(part.text));
    const written = writtenWords(source, statement);
    for (const word of [...possibleWords(source, statement), ...written.filter(({ text }) => text.includes("${"))]) {
      if (LACKS_SCHEME.test(word.text) && !store.words("SRC_URI").includes(word.text)) {
        const message =
          "A local file needs file:// before its name. This build does not use the entry, but one that does stops.";
        yield { ...onWord(source, word, message, `file://${word.text}`), atMost: "warning" };
      }
      const url = COMES_WITH_LAYER.test(word.text) ? expandKnown(store, word.text) : undefined;
      if (url === undefined) continue;
      const users = sources.filter((one) => one.url === url);
      if (users.some(({ variant }) => !variant.skip)) continue;
      // An entry that waits for nothing, and is not in the value, has been taken out again.
      const isConditional = waits || !written.some(({ start }) => start === word.start);
      if (users.length === 0 && (!isConditional || isRemoved(store, url))) continue;
      const wanted = posix.basename(localName(url));
      const names = checked.incomplete ? undefined : checked.once(reachableNames);
      if (!names || names.has(wanted) || localSearch(workspace, store).pathOf(url)) continue;
      const meant = nearest(wanted, names, Math.min(Math.ceil(wanted.length / 8), 3));
      const message = `${wanted} is in no folder of this recipe. This build does not use the entry, but one that does stops.`;
      const isNew = meant !== undefined && !source.text.includes(meant);
      yield {
        ...onWord(source, word, message, isNew ? word.text.replace(wanted, meant) : undefined),
        atMost: "warning",
      };
    }
  }
}

function isRemoved(store: Datastore, url: string): boolean {
  const removals = store.table.get("SRC_URI")?.edits.filter(({ kind }) => kind === "remove") ?? [];
  return removals.some(({ text }) => (expandKnown(store, text) ?? text).includes(url));
}

/** Those of the files in any folder that some override may add. Undefined where such a folder may lie anywhere. */
function reachableNames({ workspace, recipe, store }: CheckedRecipe): Set<string> | undefined {
  const own = [...recipe.files()].filter((path) => !path.endsWith(".bbclass"));
  const isOpen = own.some((path) =>
    workspace.source(path).statements.some((statement) => {
      // What another layer's include adds to the search path shows only in a build that reads it.
      if (statement.kind === "directive") return /\$\{@.*['"][\w-]+\/[\w./-]+\.inc['"]/.test(statement.argument.text);
      if (statement.kind !== "assignment" || !/^FILES(?:EXTRA)?PATHS?/.test(statement.key.text)) return false;
      return /\$\{(?!THISDIR|FILE_DIRNAME|B?PN?\}|PV\})|\.\.\//.test(statement.value.text);
    }),
  );
  if (isOpen || !store.text("FILESPATH")) return undefined;
  const roots = new Set([...own.map((file) => posix.dirname(file)), ...localSearch(workspace, store).folders()]);
  return new Set([...roots].flatMap((root) => namesBelow(workspace.tree.files, root, MOST_DEPTH)));
}

function namesBelow(files: Files, folder: string, depth: number): string[] {
  const names = [...(files.list(folder) ?? [])];
  return depth > 0 ? names.concat(names.flatMap((name) => namesBelow(files, `${folder}/${name}`, depth - 1))) : names;
}
