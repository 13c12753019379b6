/** The packages that a recipe does not have in this build, but may have in another, or only once it is built. */
import type { Datastore } from "../../datastore/datastore";
import { pythonPattern } from "../../evaluate/layers";
import type { SourceFile } from "../../syntax/reader";
import { isClass, type CheckedRecipe } from "../checked-recipe";

interface Possible {
  names: Set<string>;
  patterns: RegExp[];
}

const MOST_DEPTH = 4;
const CLASS_FOLDERS = ["classes", "classes-recipe"];

export function mayExist(checked: CheckedRecipe, name: string): boolean {
  const { names, patterns } = checked.once(possiblePackages);
  return names.has(name) || patterns.some((pattern) => pattern.test(name));
}

function possiblePackages(checked: CheckedRecipe): Possible {
  const { store } = checked;
  const tokens = (text: string): string[] => plain(store, text).match(/[\w.+%{}-]+/g) ?? [];
  const names = new Set(everWritten(store, "PACKAGES").flatMap(tokens));
  // As in `d.getVar('PN') + '-tool'`.
  for (const name of [...names]) if (name.startsWith("-")) names.add(store.text("PN") + name);
  // Python often makes a package for each option that is on.
  for (const option of store.flagNames("PACKAGECONFIG")) names.add(`${store.text("PN")}-${option}`);
  // The class license makes this one where LICENSE_CREATE_PACKAGE asks for it.
  names.add(store.text("PN") + store.text("LICENSE_PACKAGE_SUFFIX"));
  const dynamic = [
    ...store.words("PACKAGES_DYNAMIC"),
    ...everWritten(store, "PACKAGES_DYNAMIC").flatMap((text) => plain(store, text).match(/\^[^\s'"]+/g) ?? []),
  ];
  const patterns = dynamic.flatMap((text) => pythonPattern(`^(?:${text})`) ?? []);

  const read = checked.allSources();
  const unread = read.filter((one) => !isClass(one)).flatMap((file) => optionalFiles(checked, file));
  for (const { statements } of [...read, ...unread]) {
    for (const statement of statements) {
      if (statement.kind === "assignment" && /^PACKAGE(?:S|_BEFORE_PN)(?![A-Z])/.test(statement.key.text)) {
        for (const token of tokens(statement.value.text)) names.add(token);
      }
      const code = statement.kind === "def" || statement.kind === "function" ? statement.body.text : "";
      if (!/Var\(\s*['"]PACKAGES['"]\s*,\s*(?!True|False)|do_split_packages/.test(code)) continue;
      for (const [, , literal = ""] of code.matchAll(/(['"])(.*?)\1/g)) {
        for (const token of tokens(literal)) addComputed(token, store.text("PN"), { names, patterns });
      }
    }
  }
  return { names, patterns };
}

/** A string in Python that adds packages may be a name, a template for names, or one end of a name. */
function addComputed(token: string, recipeName: string, { names, patterns }: Possible): void {
  names.add(token).add(recipeName + token);
  const fixed = token.replace(/-$/, "-%s").split(/%s|\{\w*\}/);
  if (fixed.length === 1 || !/[a-z]/.test(fixed.join(""))) return;
  patterns.push(new RegExp(`^${fixed.map((part) => part.replace(/[.+{}]/g, "\\$&")).join(".+")}$`));
}

/** Each text that was ever given to a variable, under any override, and to the variables that those refer to. */
function everWritten(store: Datastore, name: string, seen = new Set<string>(), depth = 0): string[] {
  if (seen.has(name) || depth > MOST_DEPTH || /^(?:B?PN|MLPREFIX)$/.test(name)) return [];
  seen.add(name);
  const keys = [name, ...(store.table.get(name)?.overrides.map(({ key }) => key) ?? [])];
  const texts = keys.flatMap((key) => store.history(key)).flatMap(({ text }) => (typeof text === "string" ? text : []));
  const inner = texts.flatMap((text) =>
    [...text.matchAll(/(?:\$\{|getVar\(['"])(\w+)/g)].map((match) => match[1] ?? ""),
  );
  return [...texts, ...inner.flatMap((other) => everWritten(store, other, seen, depth + 1))];
}

/** With references expanded, and inline Python left as text. */
function plain(store: Datastore, text: string): string {
  return text.replace(/\$\{([\w-]+)\}/g, (_, name: string) => store.text(name));
}

/** The classes and includes that a file reads only under some condition. */
export function optionalFiles({ workspace, store }: CheckedRecipe, { path, statements }: SourceFile): SourceFile[] {
  const folders = [path.replace(/\/[^/]*$/, ""), ...store.text("BBPATH").split(":")].filter((at) => at.startsWith("/"));
  return statements
    .flatMap((statement) => (statement.kind === "directive" ? statement.argument.text : []))
    .filter((argument) => argument.includes("${"))
    .flatMap((argument) => [
      argument,
      ...[...argument.matchAll(/\$\{(\w+)\}/g)].flatMap(([, name = ""]) => everWritten(store, name)),
    ])
    .flatMap((text) => text.match(/[a-z][\w./-]*/g) ?? [])
    .flatMap((name) => (name.endsWith(".inc") ? name : CLASS_FOLDERS.map((folder) => `${folder}/${name}.bbclass`)))
    .flatMap((name) => folders.map((folder) => `${folder}/${name}`))
    .flatMap((candidate) => (workspace.tree.files.kind(candidate) === "file" ? workspace.source(candidate) : []));
}
