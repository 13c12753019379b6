/** Finds `_` for `:` where only the layers can tell it from the end of a name. */
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import type { SourceFile } from "../../../syntax/reader";
import type { Span } from "../../../syntax/statements";
import { packageVariables } from "../../evidence/keys";
import type { FileNames } from "../../evidence/names/file-names";
import type { LayerNames } from "../../evidence/names/layer-names";
import { possibleOverrides } from "../../evidence/names/possible-overrides";
import { isExported, mayRead } from "../../evidence/names/readers";
import type { Report } from "../../rule";
import { replacement } from "../../wording";

/**
 * Where in `name` the first `_` stands that should be `:`. What follows is an override of any machine or distro, or
 * the variable is one that is read for each package, tune or image type. `filesNear` gives the files that the name would be read by.
 */
export function oldSeparatorIn(
  layers: LayerNames,
  store: Datastore,
  filesNear: () => FileNames[],
  name: string,
): number | undefined {
  const [, variable = "", suffix = ""] =
    /^([A-Z][A-Z\d_]*|pkg_(?:pre|post)(?:inst|rm)(?:_ontarget)?|do_(?:configure|compile|install|deploy))_([a-z][\w.+-]*)$/.exec(
      name,
    ) ?? [];
  if (!variable || suffix === "ontarget" || isExported(store, name) || store.flagNames(name).includes("task"))
    return undefined;
  const near = filesNear();
  if (near.some((names) => mayRead(names, name))) return undefined;
  const isComputed = (): boolean =>
    layers.someCode(variable, ({ templates }) => templates.some(({ start }) => start === `${variable}:`));
  if (!store.table.get(variable) && !near.some(({ words }) => words.has(variable)) && !isComputed()) return undefined;
  if (layers.someCode(name, (names) => mayRead(names, name))) return undefined;
  const possible = possibleOverrides(layers);
  const isOverride = possible.has(suffix) || suffix.split("_").every((word) => possible.has(word));
  return isOverride || suffix.startsWith("tune-") || packageVariables(store).has(variable) || isComputed()
    ? variable.length
    : undefined;
}

/** Keys that end in a name of the user's choice, to which an override may have been added. */
const NAMED = /^(?:PREFERRED_(?:VERSION|R?PROVIDER)_|REQUIRED_VERSION_|VIRTUAL-RUNTIME_|SRCREV(?=_))/;

/**
 * The same for `_${MACHINE}` after any variable, and for an override after a name that holds another, as in
 * `PREFERRED_VERSION_zlib_arm`. `readers` gives the files that could put such a key together.
 */
export function oldSeparatorAtEnd(
  layers: () => LayerNames,
  store: Datastore,
  readers: () => SourceFile[],
  name: string,
): number | undefined {
  const [start = ""] = NAMED.exec(name) ?? [];
  const computed = name.search(/_\$\{(?:MACHINE|DISTRO)\}$/);
  const joints = start
    ? [...name.matchAll(/_(?=[a-z])/g)].flatMap(({ index }) => (index < start.length ? [] : index))
    : [];
  if (computed < start.length && joints.length === 0) return undefined;
  const isIn = (pattern: string): boolean => {
    const read = new RegExp(pattern);
    return readers().some(({ text }) => read.test(text));
  };
  // A repository may be named like a processor, or after one.
  if (
    start === "SRCREV" &&
    isIn(`;name=(?:[\\w,.-]*,)?(?:${escaped(name.slice("SRCREV_".length))}(?![\\w-])|[\\w-]*\\$)`)
  )
    return undefined;
  const at =
    computed >= start.length
      ? computed
      : joints.find((index) => possibleOverrides(layers()).has(name.slice(index + 1)));
  if (at === undefined) return undefined;
  const stem = name.slice(0, at);
  if (!start && !store.table.get(stem) && !isIn(`[{'"]${escaped(stem)}['"}]`)) return undefined;
  const composed = stem === "SRCREV" ? String.raw`\$\{SRCREV_\$` : `[{'"]${escaped(stem)}_[%$'"{]`;
  return isIn(`${composed}|[{'"]${escaped(name)}['"}]`) ? undefined : at;
}

const IN_CODE = /(?:Var\(\s*f?['"]|\$\{)([A-Za-z_]+)(_)(?=%s|['"]\s*\+|\$?\{)/dg;

/** A key that is put together from a variable's name and a package's, or an override's. */
const COMPOSED =
  /Var(?:Flags?)?\(\s*(?:['"]%s(_)%s['"] *% *\(v(?:ar)?, *p(?:kg|ackage)?\)|var *\+ *['"](_)['"] *\+ *p(?:kg|ackage)\b|['"][A-Z_]+(_)(?:['"] *\+ *['"])?(?:virtclass|class|tune|pn)-)/dg;

/** `d.appendVar("RDEPENDS_" + pkg, ...)` and `${FILES_${PN}}`. */
export function* oldSpellingInCode(store: Datastore, source: SourceFile): Generator<Report> {
  for (const match of source.text.matchAll(IN_CODE)) {
    const [, name = ""] = match;
    const [start = 0, end = 0] = match.indices?.[2] ?? [];
    const span: Span = { start: start - name.length, end };
    const isComment = /^\s*#/.test(source.text.slice(source.text.lastIndexOf("\n", start) + 1, start));
    // The file may have variables of its own by such names.
    if (!packageVariables(store).has(name) || isComment || new RegExp(`^${name}_`, "m").test(source.text)) continue;
    yield {
      source,
      span,
      message: `${name}_ is the old override syntax, so this names a variable that packaging does not use. Write ${name}: before the package.`,
      fixes: [replacement(span, `${name}:`)],
      atMost: "warning",
    };
  }
  for (const { indices, 1: name = "" } of source.text.matchAll(/\$\{([A-Z][A-Z\d_]*)(_)(tune-)?\$\{/dg)) {
    const [start = 0, end = 0] = indices?.[2] ?? [];
    const isSet = (joint: string): boolean => new RegExp(`^${name}${joint}[a-z]`, "m").test(source.text);
    if (packageVariables(store).has(name) || isSet("_") || !(indices?.[3] ?? isSet(":"))) continue;
    if (/^\s*#/.test(source.text.slice(source.text.lastIndexOf("\n", start) + 1, start))) continue;
    yield joinedKey(source, { start, end });
  }
  for (const { indices } of source.text.matchAll(COMPOSED)) {
    const [start = 0, end = 0] = indices?.[1] ?? indices?.[2] ?? indices?.[3] ?? [];
    const line = source.text.slice(source.lines.span(source.lines.position(start).line).start, start);
    // Code that also asks with a colon means to serve both kinds of release.
    if (/^\s*#|PREFERRED|SRCREV/.test(line) || /%s:%s['"] *% *\(v/.test(source.text)) continue;
    yield joinedKey(source, { start, end });
  }
}

function joinedKey(source: SourceFile, span: Span): Report {
  const message = "This _ is the old override syntax, so the key is one that nothing sets. Write a colon.";
  return { source, span, message, fixes: [{ ...replacement(span, ":"), guess: true }], atMost: "warning" };
}
