/** The questions of `lens/paths.py`. Like reads of `d`, they may be asked again in place of running Python. */
import { Refusal, type FileView } from "./machine/file-view";

/** Null leaves the question to a system call. */
type PathRead = (view: FileView, path: string) => string | boolean | null;

const QUESTIONS: Readonly<Record<string, PathRead>> = {
  pathKind: (view, path) => view.kind(path) ?? "",
  crossesLink(view, path) {
    let prefix = "";
    for (const part of path.split("/").slice(1)) {
      const kind = view.kind((prefix += `/${part}`), false);
      if (kind !== "directory") return kind === "link";
    }
    return false;
  },
};

export function isPathRead(name: string): boolean {
  return Object.hasOwn(QUESTIONS, name);
}

export function readPath(view: FileView, name: string, path: string): ReturnType<PathRead> {
  try {
    return QUESTIONS[name]?.(view, view.plain(path)) ?? null;
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
