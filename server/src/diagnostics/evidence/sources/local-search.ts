/** The search for `file://` entries along FILESPATH, which spares the fetcher all that are found. */
import type { Datastore } from "../../../datastore/datastore";
import type { Workspace } from "../../../workspace/workspace";

export interface LocalSearch {
  /** Those of FILESPATH that exist, in its order. */
  folders(): string[];
  pathOf(url: string): string | undefined;
  /** Whether the entry is there, and so plain that any release reads it the same way. */
  finds(url: string): boolean;
}

export function localSearch({ tree: { files } }: Workspace, store: Datastore): LocalSearch {
  let existing: string[] | undefined;
  const folders = (): string[] =>
    (existing ??= [...new Set(store.text("FILESPATH").split(":"))]
      .filter((folder) => files.kind(folder) === "directory")
      .map((folder) => folder.replace(/\/+$/, "")));
  const pathOf = (url: string): string | undefined => {
    const name = localName(url);
    return (name.startsWith("/") ? [name] : folders().map((folder) => `${folder}/${name}`)).find((path) =>
      files.kind(path),
    );
  };
  const finds = (url: string): boolean =>
    /^file:\/\/[^;*?#]+(?:;(?:\w+=[^;=]*)?)*$/.test(url) && pathOf(url) !== undefined;
  return { folders, pathOf, finds };
}

/** What stands between `file://` and the parameters, with its `%20` and the like decoded. */
export function localName(url: string): string {
  return url
    .replace(/^file:\/\/|;.*/g, "")
    .replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
