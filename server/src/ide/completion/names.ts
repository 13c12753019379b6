/** Suggestions that come from the datastore: variables, functions, overrides, packages, flags and options. */
import { expanded } from "../../analysis/evaluation-facts";
import { EDIT_WORDS, isPackageVariable, nameOfKey } from "../../analysis/key-parts";
import { optionsOf } from "../../analysis/recipe/options";
import type { Datastore } from "../../datastore/datastore";
import { display } from "../../datastore/model";
import { EDIT_HELP, FLAG_HELP, KEYWORD_HELP, plainHelp } from "../../explain/help";
import { DIRECTIVES } from "../../syntax/statements";
import type { EvaluatedFile } from "../../workspace/evaluation";
import { classes, configurations } from "./files";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

const BOOKKEEPING = new Set(["func", "python", "filename", "lineno", "task", "deps", "handler", "export_func"]);
const IN_CONFIGURATION = /^(?:include|require|add[pf]|export|unset)/;

export function keywords({ source, store }: EvaluatedFile): Suggestion[] {
  const { inheritDefer, includeAll, addpylib, fragments } = store.context.dialect;
  const known: Record<string, boolean> = {
    inherit_defer: inheritDefer,
    include_all: includeAll,
    addpylib,
    addfragments: fragments,
  };
  const configuration = source.path.endsWith(".conf");
  return ([...DIRECTIVES, "export", "unset", "python", "fakeroot", "def"] as const)
    .filter((word) => (known[word] ?? true) && (configuration ? IN_CONFIGURATION.test(word) : !/^add[pf]/.test(word)))
    .map((label) => ({ label, kind: "keyword", documentation: plainHelp(KEYWORD_HELP[label]) }));
}

/** Those that only have a `[doc]` are offered too: they are the ones that a recipe may set. Other recipes' tasks are not. */
export function variables({ store, source }: EvaluatedFile): Suggestion[] {
  const own = new Set(
    source.statements.flatMap((statement) => (statement.kind === "assignment" ? statement.key.text : [])),
  );
  return names(store)
    .filter((name) => !store.isFunction(name) && !store.getFlag(name, "task", false) && !name.startsWith("do_"))
    .map((label) => {
      const documentation = docOf(store, label);
      return { label, kind: "variable", documentation, rank: own.has(label) || documentation ? 0 : 1 };
    });
}

export function functions({ store }: EvaluatedFile, site: Site): Suggestion[] {
  // At the start of a statement, one nearly always means a task.
  const rank = (name: string): number =>
    site.kind === "statement" && !name.startsWith("do_") ? 2 : name.endsWith("_setscene") ? 3 : 1;
  return names(store)
    .filter((name) => store.isFunction(name) || store.getFlag(name, "task", false))
    .map((label) => ({ label, kind: "function", documentation: docOf(store, label), rank: rank(label) }));
}

export function tasks(evaluated: EvaluatedFile, site: Site): Suggestion[] {
  const known = functions(evaluated, site).filter(({ label }) => label.startsWith("do_"));
  return [...known, { label: "after", kind: "keyword" }, { label: "before", kind: "keyword" }];
}

/** Spelled with `${PN}` where they can be, since that spelling also holds in the other variants. */
export function packages({ store }: EvaluatedFile, site: Site & { name: string }): Suggestion[] {
  const recipe = store.text("PN");
  const rank = isPackageVariable(store, site.name) ? 0 : 3;
  return store.words("PACKAGES").flatMap((name): Suggestion[] => {
    if (name.includes("${")) return [];
    const own = name === recipe || name.startsWith(`${recipe}-`);
    const label = own ? `\${PN}${name.slice(recipe.length)}` : name;
    return [{ label, kind: "package", detail: own ? name : "package", rank }];
  });
}

export function overrides(evaluated: EvaluatedFile, { name, before }: Site & { kind: "override" }): Suggestion[] {
  const { store } = evaluated;
  const edits = before.some((word) => EDIT_WORDS.includes(word)) ? [] : EDIT_WORDS;
  const inactive = new Set(["class-target", "class-native", "class-nativesdk", "libc-glibc", "libc-musl"]);
  for (const key of store.table.allKeys()) {
    for (const { conditions } of store.table.get(key)?.edits ?? []) for (const word of conditions) inactive.add(word);
  }
  for (const { label } of configurations(evaluated, "machine")) inactive.add(label);
  for (const task of store.list("__BBTASKS")) inactive.add(`task-${task.slice(3).replaceAll("_", "-")}`);
  const offer = (words: Iterable<string>, detail: string, rank: number): Suggestion[] =>
    [...words]
      .filter((word) => /^[a-z0-9][\w.+-]*$/.test(word) && !before.includes(word))
      .map((label) => ({ label, kind: "override", detail, rank }));
  // Under the `_` syntax, what looks like an override may be the rest of a longer name.
  const longer = store.context.dialect.separator === "_" && before.length === 0 ? variables(evaluated) : [];
  return [
    ...edits.map((label): Suggestion => ({ label, kind: "keyword", documentation: EDIT_HELP[label] })),
    ...offer(store.overrides().names, "active", 2),
    ...offer(inactive, "not active", 4),
    ...longer
      .filter(({ label }) => label.startsWith(`${name}_`))
      .map((found) => ({ ...found, label: found.label.slice(name.length + 1), rank: 2 })),
  ];
}

export function flags(evaluated: EvaluatedFile, { key }: Site & { kind: "flag" }): Suggestion[] {
  const { store } = evaluated;
  const name = expanded(store, key);
  if (name === "PACKAGECONFIG") {
    const undeclared = store.words(name).map((label): Suggestion => ({ label, kind: "value", detail: "on" }));
    return [...options(store), ...undeclared];
  }
  const isFunction = store.isFunction(name) || name.startsWith("do_");
  const general = {
    ...(name === "SRC_URI" && { sha256sum: "The checksum of the download" }),
    ...FLAG_HELP[isFunction ? "function" : "variable"],
    ...FLAG_HELP.both,
  };
  const present = store.flagNames(name).filter((flag) => !BOOKKEEPING.has(flag) && !flag.startsWith("_"));
  return [
    ...Object.entries(general).map(([label, documentation]): Suggestion => ({ label, kind: "flag", documentation })),
    ...present.map((label): Suggestion => ({ label, kind: "flag", documentation: rawFlag(store, name, label) })),
  ];
}

/** The words that a value may hold. */
export function words(evaluated: EvaluatedFile, site: Site & { kind: "word" }): Suggestion[] {
  const { store } = evaluated;
  const { name, flag } = site;
  if (flag !== undefined) {
    if (/^(?:pre|post)funcs$/.test(flag)) return functions(evaluated, site);
    if (/^vardeps(?:exclude)?$/.test(flag)) return variables(evaluated);
    return flag.endsWith("deptask") ? tasks(evaluated, site).filter(({ kind }) => kind === "function") : [];
  }
  if (name === "PACKAGECONFIG") return options(store);
  if (name === "MACHINE" || name === "DISTRO") return configurations(evaluated, name.toLowerCase());
  if (name === "INHERIT") return classes(evaluated, ["global"]);
  return /^(?:RDEPENDS|RRECOMMENDS|RSUGGESTS|\w+_PACKAGES)$/.test(name) ? packages(evaluated, site) : [];
}

function options(store: Datastore): Suggestion[] {
  return optionsOf(store).map(({ name, on }) => ({
    label: name,
    kind: "value",
    detail: on === undefined ? undefined : on ? "on" : "off",
    documentation: rawFlag(store, "PACKAGECONFIG", name),
  }));
}

function names(store: Datastore): string[] {
  const listed = [...store.table.allKeys()].filter((key) => store.table.get(key)?.listed && !key.startsWith("_"));
  const bare = listed.map((key) => (/[:_][^A-Z]/.test(key) || key.includes(":") ? nameOfKey(key, store) : key));
  return [...new Set(bare)].filter((name) => !name.includes("${"));
}

function docOf(store: Datastore, name: string): string | undefined {
  return rawFlag(store, name, "doc");
}

function rawFlag(store: Datastore, name: string, flag: string): string | undefined {
  const value = store.getFlag(name, flag, false);
  return value === null ? undefined : display(value);
}
