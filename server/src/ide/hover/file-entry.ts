/** The hover on a `file://` entry: the file that is used, and those that it hides. */
import { posix } from "node:path";
import { filesPath } from "../../analysis/file-search";
import { chooseFile, type FileEntry } from "../../analysis/recipe/file-entries";
import { paragraphs, type Writer } from "../../explain/writer";
import type { EvaluatedFile } from "../../workspace/evaluation";

const MOST_FILES = 6;

export function describeFileEntry(writer: Writer<EvaluatedFile>, entry: FileEntry): string | undefined {
  const { evaluation, workspace } = writer;
  const key = entry.statement.key.text;
  // Those of LIC_FILES_CHKSUM lie in the sources, and those of mirrors are patterns.
  if (!evaluation.variant || /^LIC_FILES_CHKSUM|MIRROR/.test(key)) return undefined;
  const { name, found, unsearched } = chooseFile(evaluation, entry.written);
  const [used, ...hidden] = found;
  if (used === undefined && !key.includes("SRC_URI")) return undefined;
  if (name === undefined) return "Which file this is, is not known: its name or FILESPATH has no known value.";

  const { files } = workspace.tree;
  const named = (path: string): string =>
    files.kind(path) === "file" ? writer.path(path) : writer.code(`${writer.shortPath(path)}/`);
  const searched = filesPath(evaluation).filter((folder) => files.kind(folder) === "directory");
  const override = used !== undefined && files.kind(used) === "file" && !name.startsWith("/");
  const action = override && writer.commandLink("Override this file", "overrideFile", { name });
  return paragraphs([
    used === undefined
      ? `${writer.strong("Not found:")} no folder of FILESPATH has ${writer.code(name)}.`
      : `${writer.strong("Uses")} ${named(used)}${action ? ` · ${action}` : ""}`,
    writer.list("It hides", hidden.map(named), MOST_FILES),
    writer.list("For overrides that are not active", unsearched.map(named), MOST_FILES),
    used === undefined &&
      writer.list(
        "The folders of FILESPATH that exist",
        searched.map((folder) => named(posix.resolve(folder))),
        MOST_FILES,
      ),
  ]);
}
