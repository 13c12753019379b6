/** What was seen at a path, in a form that a later process can compare. Every cache on the disk rests on these. */
import { createHash } from "node:crypto";
import { UnreadableFile, type Files } from "../host/files";

export const ASPECTS = ["presence", "content", "listing"] as const;

export type Fact = readonly [aspect: (typeof ASPECTS)[number], path: string, seen: string];

export function observe(files: Files, aspect: Fact[0], path: string): string {
  if (aspect === "presence") return files.link(path) ?? files.kind(path) ?? "";
  try {
    const content = aspect === "content" ? files.bytes(path) : files.list(path)?.filter(isStable).join("/");
    return content === undefined ? "" : createHash("sha256").update(content).digest("base64").slice(0, 16);
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return JSON.stringify(files.details(path));
  }
}

/** Running BitBake leaves compiled Python beside the libraries, and editors leave hidden files. */
function isStable(name: string): boolean {
  return name !== "__pycache__" && !name.startsWith(".");
}
