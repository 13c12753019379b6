/** A word of BBMASK or BBFILES_DYNAMIC misses the files that it was written for. */
import { posix } from "node:path";
import { pythonPattern } from "../../../evaluate/layers";
import { isSlipOf } from "../../../graph/missing";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { onWord, slipOf, writtenWords } from "../../evidence/value-words";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report, Rule } from "../../rule";

export const idlePattern: Rule = {
  code: "idle-pattern",
  severity: "warning",
  summary: "A word of `BBMASK` hides nothing, or one of `BBFILES_DYNAMIC` misspells its collection or its folder.",
  explanation: `BitBake says nothing of either. A mask is reported if it starts with a layer that is here, and a folder or file of its path is
one slip from one that exists, or has moved to another folder of that layer. A collection is compared with the name of its folder.`,
  *configuration(checked) {
    for (const setting of settingsIn(checked).filter(({ parts }) => !parts.some(({ text }) => text === "remove"))) {
      if (setting.name === "BBMASK") yield* idleMasks(checked, setting);
      if (setting.name === "BBFILES_DYNAMIC") yield* idleEntries(checked, setting);
    }
  },
};

function* idleMasks({ build }: CheckedConfiguration, { source, statement }: Definition<Assignment>): Generator<Report> {
  const { recipes, appends, masked } = build.recipeFiles();
  const all = [...recipes, ...appends, ...masked];
  for (const word of writtenWords(source, statement)) {
    const [, layer, rest] = /^(?:\.\*)?\/?(meta[\w-]*)\/([\w./+-]+)$/.exec(word.text) ?? [];
    const pattern = pythonPattern(word.text);
    if (layer === undefined || rest === undefined || !pattern || all.some((path) => pattern.test(path))) continue;
    const below = all.flatMap((path) => path.split(`/${layer}/`).slice(1).slice(-1));
    const meant = pathMeant(rest.replace(/\/$/, ""), below);
    if (meant !== undefined)
      yield onWord(
        source,
        word,
        "No file of that layer matches this, so it hides nothing.",
        word.text.replace(rest.replace(/\/$/, ""), meant),
      );
  }
}

function pathMeant(wanted: string, paths: string[]): string | undefined {
  const depth = wanted.split("/").length;
  const starts = new Set(paths.map((path) => path.split("/").slice(0, depth).join("/")));
  const name = posix.basename(wanted);
  const moved = [...starts].filter((other) => depth > 1 && posix.basename(other) === name);
  const siblings = [...starts].filter((other) => posix.dirname(other) === posix.dirname(wanted));
  const near = siblings.find((other) => isSlipOf(name, posix.basename(other)));
  return moved.length === 1 ? moved[0] : near;
}

function* idleEntries(
  { workspace }: CheckedConfiguration,
  { source, statement }: Definition<Assignment>,
): Generator<Report> {
  const layer = posix.dirname(posix.dirname(source.path));
  for (const word of source.path.endsWith("/conf/layer.conf") ? writtenWords(source, statement) : []) {
    const [, collection, holder, folder] = /^!?([\w-]+):\$\{LAYERDIR\}\/([\w-]+)\/([\w.-]+)\//.exec(word.text) ?? [];
    if (collection === undefined || holder === undefined || folder === undefined) continue;
    const folders = workspace.tree.files.list(`${layer}/${holder}`) ?? [];
    if (!folders.includes(folder)) {
      const unnamed = folders.filter((other) => !source.text.includes(`${holder}/${other}/`));
      const meant = unnamed.find((other) => other === collection) ?? slipOf(folder, unnamed);
      if (meant !== undefined)
        yield onWord(
          source,
          word,
          `There is no ${holder}/${folder}, so this selects nothing.`,
          word.text.replace(`/${folder}/`, `/${meant}/`),
        );
    } else if (isMisspelt(collection, folder)) {
      const message = `No layer is likely to be named ${collection}, so this never selects its files.`;
      yield onWord(source, word, message, word.text.replace(collection, folder));
    }
  }
}

/** A folder often has the collection's name with another dash, or without its ending. */
function isMisspelt(collection: string, folder: string): boolean {
  const letters = (name: string): string[] => name.toLowerCase().match(/[a-z\d]/g) ?? [];
  const [ours, theirs] = [letters(collection), letters(folder)];
  if (ours.join("") === theirs.join("") || collection.slice(0, 3) !== folder.slice(0, 3)) return false;
  return isSlipOf(collection, folder) || ours.sort().join("") === theirs.sort().join("");
}
