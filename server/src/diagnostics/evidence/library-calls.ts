/** Compares a call of `bb`, `oe` or `d` with the text of the user's own library, which need not have been imported. */
import { moduleFile } from "../../analysis/python-library";
import { textOf } from "../../analysis/texts";
import { BoundedMap } from "../../host/bounded-map";
import { ofVariant } from "../../workspace/evaluation";
import { filesMentioning } from "../../workspace/mentions";
import type { CheckedRecipe } from "../checked-recipe";
import { listed, nearest } from "../wording";

/** From `lens/calls.py`. */
export interface LibraryCall {
  /** Such as `bb.utils.contains`. */
  name: string;
  /** Null where a list or a dictionary is spread. */
  given: { positional: number; keywords: string[] } | null;
  /** The first argument, if it is a string. */
  text: string | null;
}

/** What a module or a class defines. */
interface Members {
  /** All the names that may be among them; undefined if any may. */
  names: Set<string> | undefined;
  /** The parameters of each plain function, as written. */
  functions: Map<string, string[] | undefined>;
}

const DATASTORE = ["bb", "data_smart"];
/** What the datastore inherits from `MutableMapping`. */
const MAPPING = ["get", "keys", "items", "values", "pop", "popitem", "clear", "update", "setdefault"];
const byText = new BoundedMap<string, Members>(60);

/** Undefined if the call is sound, or if that cannot be told. */
export function flawOfCall(checked: CheckedRecipe, call: LibraryCall): string | undefined {
  const { workspace, build, base } = checked;
  const parts = call.name.split(".");
  const isMethod = parts[0] === "d";
  // The stand-in for a missing BitBake has only a part of the real one.
  if (checked.incomplete || (parts[0] !== "oe" && workspace.layout.bitbake === undefined)) return undefined;
  const fileOf = (module: string[]): string | undefined => moduleFile(ofVariant(workspace, build, base), module);
  let depth = isMethod ? 1 : parts.length - 1;
  while (!isMethod && depth > 1 && fileOf(parts.slice(0, depth)) === undefined) depth--;
  const file = fileOf(isMethod ? DATASTORE : parts.slice(0, depth));
  if (file === undefined) return undefined;

  const { names, functions } = membersIn(textOf(workspace, file), isMethod);
  const [holder, member = ""] = [parts.slice(0, depth).join("."), parts[depth]];
  if (names?.has(member) === false) {
    const assigned = new RegExp(`\\.${member} *=[^=]`);
    if (filesMentioning(workspace, member).some((other) => assigned.test(textOf(workspace, other)))) return undefined;
    const meant = nearest(member, functions.keys(), member.length > 5 ? 2 : 1);
    return `In this release ${holder} has no ${member}, so Python raises an AttributeError here.${meant ? ` Did you mean ${meant}?` : ""}`;
  }
  const parameters = depth === parts.length - 1 ? functions.get(member) : undefined;
  return parameters && misfit(call, isMethod ? parameters.slice(1) : parameters);
}

function misfit({ name, given, text }: LibraryCall, parameters: string[]): string | undefined {
  if (!given) return undefined;
  const { positional, keywords } = given;
  const nameOf = (parameter: string): string => /\w*/.exec(parameter)?.[0] ?? "";
  const starred = parameters.findIndex((parameter) => parameter.startsWith("*"));
  const placed = starred < 0 ? parameters : parameters.slice(0, starred);
  const takes = `It takes ${listed(parameters, 9) || "none"}.`;
  if (placed[0] === "lvl" && text !== null && !/^\d+$/.test(text))
    return `${name} takes a level first, and warns of a text there. Write ${name}(1, ...).`;
  if (positional > placed.length && !parameters.some((parameter) => /^\*\w/.test(parameter)))
    return `This gives ${name} too many arguments, so Python raises a TypeError. ${takes}`;
  const lacking = placed.slice(positional).find((one) => !one.includes("=") && !keywords.includes(nameOf(one)));
  if (lacking) return `This gives ${name} no ${nameOf(lacking)}, so Python raises a TypeError. ${takes}`;
  const foreign = keywords.find(
    (keyword) => !parameters.some((one) => nameOf(one) === keyword || one.startsWith("**")),
  );
  return foreign && `${name} has no parameter ${foreign}, so Python raises a TypeError. ${takes}`;
}

function membersIn(text: string, isDatastore: boolean): Members {
  return byText.get(text) ?? byText.set(text, isDatastore ? methodsIn(text) : functionsIn(text));
}

function functionsIn(text: string): Members {
  const bindings = text.matchAll(
    /^[ \t]*(?:(?:async )?def|class) +\w+|^[ \t]*(?:import|from|global) (?:\([^)]*\)|\\\n|.)*|^[ \t]*\w[\w, ]*(?::.*)?=(?!=)/gm,
  );
  const isOpen = /^from \S+ import \*|^def __getattr__|\bglobals\(\)/m.test(text);
  const names = new Set([...bindings].flatMap(([line]) => line.match(/\w+/g) ?? []));
  return { names: isOpen ? undefined : names, functions: definitionsIn(text, "") };
}

function methodsIn(text: string): Members {
  const [body = ""] = /^class DataSmart\b[^]*/m.exec(text) ?? [];
  const functions = definitionsIn(body, "    ");
  const fields = body.match(/(?<=self\.)\w+(?= *=)/g) ?? [];
  return { names: body ? new Set([...functions.keys(), ...fields, ...MAPPING]) : undefined, functions };
}

function definitionsIn(text: string, indent: string): Members["functions"] {
  const functions: Members["functions"] = new Map();
  const pattern = new RegExp(`^((?:${indent}@.*\\n)*)${indent}def +(\\w+) *\\(([^]*?)\\) *(?:->.*)?:`, "gm");
  for (const [, decorators = "", name = "", written = ""] of text.matchAll(pattern)) {
    // Any other decorator may change what the function takes.
    const isPlain = !functions.has(name) && !/@(?!bb\.parse\.vardeps)/.test(decorators) && !/#|lambda/.test(written);
    functions.set(name, isPlain ? parametersIn(written) : undefined);
  }
  return functions;
}

function parametersIn(written: string): string[] {
  let flat = written.replace(/(["']).*?\1/g, "…");
  for (let before = ""; before !== flat;) [before, flat] = [flat, flat.replace(/[([{][^()[\]{}]*[)\]}]/g, "…")];
  return flat
    .split(",")
    .map((parameter) => parameter.trim())
    .filter((parameter) => parameter !== "" && parameter !== "/");
}
