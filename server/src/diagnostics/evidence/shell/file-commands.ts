/** Takes apart the arguments of the commands that work on files. */
import type { Field, Run } from "./follow";

export interface FileCommand {
  /** Each short option's letter, and each long one as it is written. */
  options: Set<string>;
  /** What it copies, moves or links to. */
  sources: Field[];
  /** What it makes, changes or removes. */
  targets: Field[];
  action: "copy" | "make-folder" | "make-file" | "change" | "remove";
  /** Whether the target is a folder, going by the arguments alone. */
  into: boolean;
  /** What follows `-m`. */
  mode?: string;
}

/** By command: its action, and the letters of the options that take a value. */
const COMMANDS = new Map<string, [FileCommand["action"], string]>([
  ["install", ["copy", "mogtS"]],
  ["cp", ["copy", "tS"]],
  ["mv", ["copy", "tS"]],
  ["ln", ["copy", "tS"]],
  ["lnr", ["copy", ""]],
  ["mkdir", ["make-folder", "m"]],
  ["touch", ["make-file", "rdt"]],
  ["rm", ["remove", ""]],
  ["rmdir", ["remove", ""]],
  ["chmod", ["change", ""]],
  ["chown", ["change", ""]],
  ["chgrp", ["change", ""]],
  ["sed", ["change", "ef"]],
]);
const LONG_OPTIONS = new Map([
  ["--directory", "d"],
  ["--target-directory", "t"],
  ["--no-target-directory", "T"],
  ["--mode", "m"],
  ["--owner", "o"],
  ["--group", "g"],
  ["--recursive", "r"],
  ["--archive", "a"],
  ["--force", "f"],
  ["--symbolic", "s"],
  ["--relative", "r"],
  ["--in-place", "i"],
  ["--expression", "e"],
]);

export function fileCommandOf({ name, parameters }: Run): FileCommand | undefined {
  const [usual, valued = ""] = COMMANDS.get(name) ?? [];
  if (!usual) return undefined;
  const options = new Set<string>();
  const operands: Field[] = [];
  let folder: Field | undefined;
  let mode: string | undefined;
  for (const rest = [...parameters]; rest.length > 0;) {
    const [field] = rest.splice(0, 1);
    if (!field?.text.startsWith("-")) {
      if (field) operands.push(field);
      continue;
    }
    const [long = "", ...value] = field.text.split("=");
    const short = LONG_OPTIONS.get(long);
    if (long.startsWith("--")) options.add(field.text);
    const letters = long.startsWith("--") ? (short ?? "") + (short ? value.join("=") : "") : field.text.slice(1);
    for (let at = 0; at < letters.length; at++) {
      const letter = letters.charAt(at);
      options.add(letter);
      if (name === "sed" && letter === "i") break;
      if (!valued.includes(letter)) continue;
      const given = at + 1 < letters.length ? { ...field, text: letters.slice(at + 1) } : rest.shift();
      if (letter === "t" && usual === "copy") folder = given;
      if (letter === "m") mode = given?.text;
      break;
    }
  }
  const action = name === "install" && options.has("d") ? "make-folder" : usual;
  if (action === "change" && !(name === "sed" && (options.has("e") || options.has("f")))) operands.shift();
  if (name === "sed" && !options.has("i")) return undefined;
  if (action !== "copy") return { options, sources: [], targets: operands, action, into: false, mode };
  const [first] = operands;
  // A link with no name of its own is made where the command runs.
  folder ??= name === "ln" && first && operands.length === 1 ? { ...first, text: "." } : undefined;
  const target = folder ?? operands.pop();
  const into = folder !== undefined || operands.length > 1 || /(?:^|\/)\.?$/.test(target?.text ?? "");
  return { options, sources: operands, targets: target ? [target] : [], action, into: into && !options.has("T"), mode };
}
