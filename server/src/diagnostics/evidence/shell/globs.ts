/** Matches absolute paths as FILES and `rm -r` do: a pattern that names a folder takes all that is in it. */
import { BoundedMap } from "../../../host/bounded-map";
import { UNKNOWN } from "../../../syntax/shell-words";

/** Whether it surely takes the path. That may be a pattern too, and then all its matches must be taken. */
export function covers(pattern: string, path: string): boolean {
  const [wanted, parts] = [partsOf(pattern), partsOf(path)];
  return wanted.length <= parts.length && wanted.every((part, index) => matches(part, parts[index] ?? ""));
}

/** Whether it takes the path, for some value of what is not known. With `below`, something in the path will do. */
export function mayCover(pattern: string, path: string, below = false): boolean {
  const parts = partsOf(path);
  for (const [index, wanted] of partsOf(pattern).entries()) {
    const part = parts[index];
    if (part === undefined) return below || wanted === "**";
    if (wanted === "**") return true;
    if (wanted.includes(UNKNOWN) || part.includes(UNKNOWN)) {
      const [one = "", other = ""] = [wanted, part].map((text) => text.split(UNKNOWN)[0]?.split(/[*?[]/)[0]);
      return one.startsWith(other) || other.startsWith(one);
    }
    if (!matches(wanted, part)) return false;
  }
  return true;
}

const expressions = new BoundedMap<string, RegExp>(2000);

function partsOf(path: string): string[] {
  return path.split("/").filter((part) => part !== "" && part !== ".");
}

function matches(pattern: string, name: string): boolean {
  if (pattern === name || !/[*?[]/.test(pattern)) return pattern === name;
  return (expressions.get(pattern) ?? expressions.set(pattern, expressionOf(pattern))).test(name);
}

function expressionOf(pattern: string): RegExp {
  const source = pattern.replace(/\*+|\[!?[^\]\\]+\]|\W/g, (token) => {
    if (token.startsWith("*")) return ".*";
    if (token === "?") return "[^*]";
    return token.length > 1 ? token.replace("[!", "[^*") : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`);
  } catch {
    // A range that runs backwards matches nothing.
    return /$^/;
  }
}
