/** FILESEXTRAPATHS does not lead to the folder that was meant. */
import { posix } from "node:path";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment } from "../../../syntax/statements";
import { firstLine } from "../../blame";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { isMachine } from "../../evidence/machines";
import { sourcesOf } from "../../evidence/names/shelf";
import { findLocal, unpackedOf } from "../../evidence/shell/unpacked";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

const HERE = /\$\{(?:THISDIR|FILE_DIRNAME)\}/g;

export const searchPath: Rule = {
  code: "search-path",
  severity: "warning",
  unanimous: true,
  summary: "`FILESEXTRAPATHS` is expanded too late, lacks a colon, or misses the folder with the files.",
  explanation: `A bbappend's files are found only through \`FILESEXTRAPATHS:prepend := "\${THISDIR}/files:"\`. Without \`:=\`,
\`THISDIR\` is the recipe's folder. Without the colon, two folders become one name. Either way the original layer's file of
the same name is used, without a word. A folder that is not there is only information, unless another one has the files.`,
  *recipe(checked) {
    for (const source of checked.own) {
      const lines = checked.assignments.filter((line) => line.source === source && line.name === "FILESEXTRAPATHS");
      const reports = lines.flatMap(
        (line) => late(checked, line) ?? fused(checked, line) ?? absent(checked, line) ?? [],
      );
      yield* reports;
      if (source.path.endsWith(".bbappend") && !source.text.includes("FILES")) yield* unlisted(checked, source);
    }
  },
};

function late(checked: CheckedRecipe, { source, statement }: Definition<Assignment>): Report | undefined {
  const [here, there] = [posix.dirname(source.path), posix.dirname(checked.recipe.file)];
  if (statement.operator === ":=" || here === there) return undefined;
  const meant = statement.value.text
    .split(":")
    .filter((entry) => entry.search(HERE) >= 0)
    .some(
      (entry) =>
        isFolder(checked, entry, here) &&
        !isSearched(checked, posix.resolve(folderOf(checked, entry, here) ?? here)) &&
        (source.path.endsWith(".bbappend") || !isFolder(checked, entry, there)),
    );
  if (!meant) return undefined;
  return {
    source,
    span: statement.operatorSpan,
    message:
      "This is expanded later, when THISDIR is the recipe's folder, so the files beside this one are not found. Write :=.",
    fixes: statement.operator === "=" ? [replacement(statement.operatorSpan, ":=")] : [],
  };
}

function fused({ store, base }: CheckedRecipe, { source, statement }: Definition<Assignment>): Report | undefined {
  // The core layer warns of a value that has lost its default.
  if (base.problems.some(({ message }) => message.includes("FILESEXTRAPATHS"))) return undefined;
  const pieces = store.compose("FILESEXTRAPATHS").pieces.filter(({ text }) => text !== "");
  const index = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
  const [before, own, after] = [pieces[index - 1]?.text ?? ":", pieces[index]?.text, pieces[index + 1]?.text ?? ":"];
  if (own === undefined || statement.value.text.includes("${@")) return undefined;
  const { value, key, operator } = statement;
  const inFront = key.text.includes("prepend") || operator === "=." || operator === "=+";
  if (/^\s+\/|:\s+\//.test(own) || (inFront && /:\s+$/.test(own)))
    return {
      source,
      span: value,
      message:
        "Only colons part these folders, so a blank becomes part of a name, and that folder is not found. Use :prepend, with no blanks.",
    };
  if (inFront ? own.endsWith(":") || after.startsWith(":") : own.startsWith(":") || before.endsWith(":"))
    return undefined;
  const at = inFront ? value.end : value.start;
  return {
    source,
    span: value,
    message: `Without a colon at its ${inFront ? "end" : "start"}, this folder and its neighbour become one name, and neither is searched.`,
    fixes: [replacement({ start: at, end: at }, ":", "Add the colon")],
  };
}

function absent(checked: CheckedRecipe, { source, statement }: Definition<Assignment>): Report | undefined {
  const here = posix.dirname(source.path);
  const entries = statement.value.text.split(":").filter((entry) => entry.trim() !== "");
  const [entry] = entries;
  const local = (text: string): boolean => /^\$\{THISDIR\}\/(?:[\w./+-]|\$\{B?PN?\}|\$\{PV\})+$/.test(text);
  if (entry === undefined || statement.operator !== ":=") return undefined;
  const isAbsent = (text: string): boolean =>
    local(text) && folderOf(checked, text, here) !== undefined && !isFolder(checked, text, here);
  if (!entries.every(isAbsent)) return undefined;
  const start = source.text.indexOf(entry, statement.value.start);
  const span = start < 0 ? statement.value : { start, end: start + entry.length };
  const name = posix.relative(here, folderOf(checked, entry, here) ?? here);
  const [folder, file] = overlooked(checked, source) ?? [];
  if (folder === undefined || file === undefined) {
    const message = `There is no folder ${name} beside this file, so this does nothing.`;
    return source.path.endsWith(".bbappend") ? { source, span, message, atMost: "information" } : undefined;
  }
  const better = entryFor(checked, folder);
  return {
    source,
    span,
    message: `There is no folder ${name} beside this file, so ${folder}/${file} is not used. Write ${better}.`,
    fixes: [{ ...replacement(span, better), guess: true }],
  };
}

function* unlisted(checked: CheckedRecipe, source: SourceFile): Generator<Report> {
  const [folder, file] = overlooked(checked, source) ?? [];
  if (folder === undefined || file === undefined || mayIncludePath(checked, source)) return;
  const line = `FILESEXTRAPATHS${checked.store.context.dialect.separator}prepend := "${entryFor(checked, folder)}:"`;
  yield {
    source,
    span: firstLine(source),
    message: `Nothing searches the folder ${folder} beside this file, so its ${file} is not used. Add ${line}.`,
    fixes: [{ ...replacement({ start: 0, end: 0 }, `${line}\n`, `Add ${line}`), guess: true }],
  };
}

/** BitBake adds a machine's name by itself. Spelt out, it would give that machine's files to all. */
function entryFor({ workspace, store }: CheckedRecipe, folder: string): string {
  return isMachine(workspace, store, folder) ? "${THISDIR}" : `\${THISDIR}/${folder}`;
}

/** Under some condition it includes a file, and one beside it adds to the search path. */
function mayIncludePath({ workspace }: CheckedRecipe, { path, statements }: SourceFile): boolean {
  const isConditional = statements.some(
    (one) => one.kind === "directive" && /^(?:require|include)$/.test(one.keyword) && one.argument.text.includes("${@"),
  );
  const here = posix.dirname(path);
  const beside = isConditional ? (workspace.tree.files.list(here) ?? []).filter((name) => name.endsWith(".inc")) : [];
  return sourcesOf(
    workspace,
    beside.map((name) => `${here}/${name}`),
  ).some(({ text }) => text.includes("FILESEXTRAPATHS"));
}

/** A folder beside the file that is not searched, and a file of SRC_URI in it that is taken from elsewhere. */
function overlooked(checked: CheckedRecipe, source: SourceFile): [string, string] | undefined {
  const { workspace, store } = checked;
  const { files } = workspace.tree;
  const here = posix.dirname(source.path);
  const names = files.list(here) ?? [];
  // Among several recipes, a folder may be another's.
  const alone = names.filter((name) => /\.bb(?:append)?$/.test(name)).length <= 1;
  // A line for another machine may name it.
  const named = checked.assignments.flatMap(({ name, statement }) =>
    name === "FILESEXTRAPATHS" ? statement.value.text.split(":").map((entry) => folderOf(checked, entry, here)) : [],
  );
  for (const name of names) {
    const folder = `${here}/${name}`;
    if (!(alone || name === store.text("BPN")) || files.kind(folder) !== "directory") continue;
    if (isSearched(checked, folder) || named.some((other) => other && posix.resolve("/", other) === folder)) continue;
    const file = checked.once(unpackedOf)?.local.find((entry) => files.kind(`${folder}/${entry}`) === "file");
    // One that is found nowhere stops the build, and has a finding of its own.
    if (file !== undefined && findLocal(checked, file) !== undefined) return [name, file];
  }
  return undefined;
}

function isSearched({ workspace, store }: CheckedRecipe, folder: string): boolean {
  return store
    .text("FILESPATH")
    .split(":")
    .map((other) => posix.resolve("/", other))
    .some(
      (other) => posix.basename(other) === posix.basename(folder) && workspace.tree.files.canonical(other) === folder,
    );
}

function folderOf({ store }: CheckedRecipe, entry: string, here: string): string | undefined {
  return expandKnown(
    store,
    entry.trim().replace(HERE, () => here),
  );
}

function isFolder(checked: CheckedRecipe, entry: string, here: string): boolean {
  const folder = folderOf(checked, entry, here);
  return folder?.startsWith("/") === true && checked.workspace.tree.files.kind(posix.resolve(folder)) === "directory";
}
