/** The names that a rename may neither take away nor give. */
import { nameOfKey } from "../../analysis/key-parts";
import type { Datastore } from "../../datastore/datastore";
import { DIRECTIVES } from "../../syntax/statements";
import type { Renamed } from "./hazards";

/** BitBake's own library is searched too, but a workspace need not have one. */
const OWN = new RegExp(
  "^(?:__|BB_|BBFILE|BBLAYERS|PREFERRED_|REQUIRED_VERSION|LAYER(?:DIR|DEPENDS|RECOMMENDS|VERSION|SERIES)|SRCREV)|" +
    "^(?:P[NVREF]|T|FILE|FILESPATH|R?DEPENDS|R?PROVIDES|RRECOMMENDS|PACKAGES(?:_DYNAMIC)?|SRC_URI|OVERRIDES|INHERIT|" +
    "BBPATH|BBMASK|BBCLASSEXTEND|BBEXTEND(?:CURR|VARIANT)|BBMULTICONFIG|BBINCLUDED|TOPDIR|TMPDIR|CACHE|STAMP|DL_DIR|" +
    "ASSUME_PROVIDED|DEFAULT_PREFERENCE|EXCLUDE_FROM_WORLD|(?:PRE)?MIRRORS|do_build)$",
);
const BITBAKE_WORDS = [...DIRECTIVES, "export", "unset", "python", "fakeroot", "def"];
const SHELL_WORDS =
  "case cd do done echo elif else esac eval exec exit false fi for function if in local printf read return set shift " +
  "test then trap true until while";
const PYTHON_WORDS =
  "False None True and as assert async await break class continue del elif else except finally for from global if " +
  "import in is lambda nonlocal not or pass raise return try while with yield bb d e oe os sys time";

export function isBitBakesOwn(name: string): boolean {
  return OWN.test(name);
}

/** Why `name` will not do, if it will not. */
export function invalidName(store: Datastore, name: string, role: Renamed["role"]): string | undefined {
  if (role === "variable" && !/^[A-Za-z_][\w.+-]*(?<![.+])$/.test(name))
    return "a variable's name starts with a letter, and goes on with letters, digits, _ and -";
  if (role !== "variable" && !/^[A-Za-z_]\w*$/.test(name))
    return "a function's name starts with a letter, and goes on with letters, digits and _";
  if (role === "task" && !/^do_(?!before$|after$|do_)./.test(name)) return "a task's name is do_ and a word of its own";
  if (/_(?:append|prepend|remove)/.test(name) || nameOfKey(name, store) !== name)
    return "BitBake would take a part of it for an override";
  if (isBitBakesOwn(name)) return "BitBake itself gives it a meaning";
  const words = role === "variable" ? "" : role === "shell" ? SHELL_WORDS : PYTHON_WORDS;
  return [...BITBAKE_WORDS, ...words.split(" ")].includes(name) ? "it is a reserved word" : undefined;
}
