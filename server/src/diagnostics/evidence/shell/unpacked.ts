/** What `do_unpack` makes of SRC_URI, as far as the addresses tell. */
import { posix } from "node:path";
import { unpackVariable } from "../../../analysis/recipe/unpack-folder";
import { UnreadableFile } from "../../../host/files";
import type { CheckedRecipe } from "../../checked-recipe";

export interface Unpacked {
  /** The folder that this release unpacks into, and the variable that names it. */
  folder: string;
  variable: "UNPACKDIR" | "WORKDIR";
  /** The files and folders that are known to be made, relative to it. */
  paths: string[];
  /** Those of them that are checkouts. */
  checkouts: string[];
  /** The entries of `file://`, as they are searched for. */
  local: string[];
  /** False if an archive, or a fetcher that we do not know, may make more. */
  complete: boolean;
}

const MOST_BYTES = 200_000;
const ARCHIVE = /\.(?:tar|t[gbx]z2?|gz|bz2|xz|lz|zst|tzst|Z|z|7z|zip|jar|s?rpm|deb|ipk)$/;

/** Undefined if SRC_URI is not known. To be called through `checked.once`. */
export function unpackedOf({ store }: CheckedRecipe): Unpacked | undefined {
  const { unknown, error } = store.read("SRC_URI");
  const variable = unpackVariable(store);
  if (unknown || error || !store.text(variable)) return undefined;
  const folder = posix.resolve("/", store.text(variable));
  const unpacked: Unpacked = { folder, variable, paths: [], checkouts: [], local: [], complete: true };
  for (const url of store.words("SRC_URI")) {
    const [, scheme = "", address = ""] = /^([\w+]+):\/\/([^;]*)/.exec(url) ?? [];
    const parameter = (name: string): string | undefined => new RegExp(`;${name}=([^;]*)`).exec(url)?.[1];
    const add = (path: string): string => {
      const relative = posix.relative(folder, posix.resolve(folder, parameter("subdir") ?? "", path));
      unpacked.paths.push(relative);
      return relative;
    };
    if (scheme === "file") unpacked.local.push(address);
    if (scheme === "git" || scheme === "gitsm") {
      const usual = parameter("subdir") === undefined ? store.text("BB_GIT_DEFAULT_DESTSUFFIX") || "git" : "";
      unpacked.checkouts.push(add(parameter("destsuffix") ?? (posix.basename(parameter("subpath") ?? "") || usual)));
    } else if (/^(?:file|https?|ftp)$/.test(scheme) && !/[*$%?]/.test(address)) {
      const plain = scheme === "file" && !address.startsWith("/");
      const name = parameter("downloadfilename") ?? (plain ? address : posix.basename(address));
      if (!ARCHIVE.test(name) || /^(?:0|no|false)$/i.test(parameter("unpack") ?? "")) add(name);
      else unpacked.complete = false;
      if (scheme === "file" && !plain) unpacked.complete = false;
    } else unpacked.complete = false;
  }
  if (unpacked.paths.includes("")) unpacked.complete = false;
  return unpacked;
}

/** Whether a relative path is one of those made, lies in one, or leads to one. */
export function isUnpacked({ paths }: Pick<Unpacked, "paths">, path: string): boolean {
  return paths.some((made) => `${path}/`.startsWith(`${made}/`) || made.startsWith(`${path}/`));
}

/** The file or folder that `file://NAME` would find. */
export function findLocal({ workspace, store }: CheckedRecipe, name: string): string | undefined {
  return store
    .text("FILESPATH")
    .split(":")
    .map((folder) => posix.join(folder, name))
    .find((path) => path.startsWith("/") && workspace.tree.files.kind(path) !== undefined);
}

/** Undefined for a file that is absent, large or unreadable. */
export function smallText({ workspace }: CheckedRecipe, path: string): string | undefined {
  const { files } = workspace.tree;
  if (files.kind(path) !== "file" || (files.details(path)?.size ?? 0) > MOST_BYTES) return undefined;
  try {
    return Buffer.from(files.bytes(path) ?? []).toString("latin1");
  } catch (error) {
    if (error instanceof UnreadableFile) return undefined;
    throw error;
  }
}

/** The text of the functions that the recipe's files and classes define, and of their values other than SRC_URI. */
export function codeOfRecipe({ workspace, recipe }: CheckedRecipe, wanted: (path: string) => boolean): string {
  return [...recipe.files()]
    .filter(wanted)
    .flatMap((path) => workspace.source(path).statements)
    .map((statement) => {
      if (statement.kind === "function" || statement.kind === "def") return statement.body.text;
      return statement.kind === "assignment" ? statement.value.text.replace(/file:\/\/\S+/g, "") : "";
    })
    .join("\n");
}
