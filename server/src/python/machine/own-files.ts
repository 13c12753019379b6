/** The interpreter's own files, which Python sees under `/.bblens`: its standard library and our side of the bridge. */
import fs from "node:fs";
import { distPath } from "../../host/assets";
import type { Files } from "../../host/files";

export const OWN_ROOT = "/.bblens";

function locate(path: string): string {
  const [first, ...rest] = path.slice(OWN_ROOT.length + 1).split("/");
  return first === "stdlib.zip" ? distPath("python", first, ...rest) : distPath("assets", "python", ...rest);
}

function stat(path: string): fs.Stats | undefined {
  try {
    return path.includes("..") ? undefined : fs.statSync(locate(path));
  } catch {
    return undefined;
  }
}

let standardLibrary: Buffer | undefined;

export const ownFiles: Files = {
  kind: (path) => (stat(path)?.isFile() ? "file" : stat(path) && "directory"),
  canonical: (path) => stat(path) && path,
  link: () => undefined,
  details: (path) => ({ size: stat(path)?.size ?? 0, mode: 0o555, modifiedMs: 0 }),
  list: (path) => (stat(path)?.isDirectory() ? fs.readdirSync(locate(path)) : undefined),
  bytes(path) {
    if (path === `${OWN_ROOT}/stdlib.zip`) return (standardLibrary ??= fs.readFileSync(locate(path)));
    return stat(path)?.isFile() ? fs.readFileSync(locate(path)) : undefined;
  },
};
