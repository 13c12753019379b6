/** A per-package key, or an entry in a list of packages, names no package. */
import { splitWords } from "../../../syntax/expansions";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { layersOf } from "../../evidence/names/readers";
import { isClassMissed } from "../../evidence/names/unread";
import { packageKeys, packagesOf, spellings } from "../../evidence/packages";
import { mayExist } from "../../evidence/possible-packages";
import type { Report, Rule } from "../../rule";
import { nearest, relatedAt, replacement } from "../../wording";

/** Their classes give these no default by which to know them. */
const PACKAGE_LISTS = new Set(["SYSTEMD_PACKAGES", "USERADD_PACKAGES", "INITSCRIPT_PACKAGES", "UPDATERCPN"]);

/** A slip is made in one or two. */
const MOST_LICENCES = 4;

export const unknownPackage: Rule = {
  code: "unknown-package",
  severity: "warning",
  summary: "A per-package key, or an entry of `SYSTEMD_PACKAGES`, `USERADD_PACKAGES` or the like, names no package.",
  explanation: `BitBake ignores such a key without a word. A package counts as existing if any variant has it, if
\`PACKAGES_DYNAMIC\` matches it, or if Python, a class or an option that is off could add it. A name that could be an
override, such as a machine's, is left alone. The fix takes the nearest package. Many \`LICENSE\` keys of this kind are a record of
the bundled parts, as recipetool writes for npm, and get one note.`,
  example: {
    wrong: 'PACKAGES =+ "${PN}-daemon"\nFILES:${PN}-deamon = "${bindir}"',
    right: 'PACKAGES =+ "${PN}-daemon"\nFILES:${PN}-daemon = "${bindir}"',
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    // A native recipe makes no packages, and often shares its lines with one that does.
    if (packagesOf(store).size === 0 || /-native$|-cross/.test(store.text("PN"))) return;
    yield* defaultForServices(checked);
    const told = new Set<string>();
    const strays = checked
      .once(packageKeys)
      .filter(({ word, package: name }) => !packagesOf(store).has(name) && looksLikePackage(checked, word, name));
    const licences = strays.filter(({ name }) => name === "LICENSE");
    const record = licences.length > MOST_LICENCES ? licences : [];
    for (const { source, word, package: name } of record.slice(0, 1)) {
      const effect = `This key and ${record.length - 1} more for LICENSE are ignored.`;
      for (const report of judge(checked, source, word, name, effect)) yield { ...report, atMost: "information" };
    }
    for (const { source, word, key, package: name } of strays.filter((one) => !record.includes(one))) {
      if (source.text.includes(`\${${key.text}}`)) continue;
      for (const report of judge(checked, source, word, name, "This key is ignored.")) {
        // One missing package is one mistake, however many keys it has.
        // Debug files go to one package, whatever the keys say.
        yield told.has(name) || name.endsWith("-dbg") ? { ...report, atMost: "information" } : report;
        told.add(name);
      }
    }
    for (const { source, statement, name, parts } of checked.assignments) {
      if (parts.some(({ text }) => text !== "append" && text !== "prepend") || !listsPackages(checked, name)) continue;
      const written = source.text.slice(statement.value.start, statement.value.end);
      for (const { start, end } of splitWords(written)) {
        const text = written.slice(start, end);
        const entry = text.includes("${@") ? undefined : expandKnown(store, text);
        if (!entry || packagesOf(store).has(entry) || !store.words(name).includes(entry)) continue;
        const word = { text, start: statement.value.start + start, end: statement.value.start + end };
        yield* judge(checked, source, word, entry, `${name} must list packages.`);
      }
    }
  },
};

/** The class systemd looks at the main package unless it is told otherwise, and fails if there is none. */
function* defaultForServices(checked: CheckedRecipe): Generator<Report> {
  const { store, assignments } = checked;
  const main = store.text("PN");
  if (packagesOf(store).has(main) || !store.inherits("systemd") || !store.words("SYSTEMD_PACKAGES").includes(main))
    return;
  const line = assignments.find(({ key }) => key.text === "PACKAGES");
  if (!line || checked.incomplete || assignments.some(({ name }) => name === "SYSTEMD_PACKAGES")) return;
  const message = `SYSTEMD_PACKAGES names ${main} by default, and there is no such package, so with systemd do_package fails. Set SYSTEMD_PACKAGES.`;
  yield { source: line.source, span: line.key, message };
}

function* judge(
  checked: CheckedRecipe,
  source: SourceFile,
  word: Word,
  name: string,
  effect: string,
): Generator<Report> {
  const elsewhere = checked.variants.some(({ store }) => packagesOf(store).has(expandKnown(store, word.text) ?? ""));
  if (elsewhere || checked.incomplete || mayExist(checked, name)) return;
  const owner = classThatAdds(checked, word);
  if (owner !== undefined) {
    const message = `There is no package ${name}. ${effect} The class ${owner} makes it: add "inherit ${owner}", or remove this.`;
    yield { source, span: word, message, ...(isClassMissed(checked, owner) && { atMost: "information" }) };
    return;
  }
  const meant = nearestPackage(checked, name);
  const [spelling] = meant === undefined ? [] : (checked.once(spellings).get(meant) ?? []);
  yield {
    source,
    span: word,
    message: `There is no package ${name}. ${effect}${meant === undefined ? " Add it to PACKAGES, or remove this." : ` Did you mean ${meant}?`}`,
    related: relatedAt(checked.workspace, spelling?.place, `${meant ?? ""} is added here.`),
    fixes: meant === undefined ? [] : [{ ...replacement(word, spelling?.text ?? meant), guess: true }],
  };
}

/** A class is named after the package that it adds, as ptest is. */
function classThatAdds(checked: CheckedRecipe, { text }: Word): string | undefined {
  const layers = layersOf(checked);
  const name = /^\$\{PN\}-([\w-]+)$/.exec(text)?.[1];
  if (name === undefined || checked.store.inherits(name)) return undefined;
  return layers.sources(layers.classFiles().get(name) ?? []).some((source) => source.text.includes(text))
    ? name
    : undefined;
}

function nearestPackage({ store }: CheckedRecipe, name: string): string | undefined {
  // The recipe's name is in nearly all of them, and makes no two alike.
  const own = name.replace(store.text("PN"), "").length;
  return nearest(name, packagesOf(store), own > 5 ? 2 : 1);
}

/** As against an override that is off. */
function looksLikePackage(checked: CheckedRecipe, { text }: Word, name: string): boolean {
  if (/^(?:class|libc|pn|task|virtclass|toolchain)-/.test(name)) return false;
  return (
    /\$\{(?:B?PN|MLPREFIX)\}|^lib[a-z]/.test(text) ||
    name.startsWith(`${checked.store.text("BPN")}-`) ||
    nearestPackage(checked, name) !== undefined
  );
}

function listsPackages({ store }: CheckedRecipe, name: string): boolean {
  if (PACKAGE_LISTS.has(name)) return true;
  if (!/_PACKAGES?$/.test(name)) return false;
  return store.history(name).some(({ text, origin }) => text === "${PN}" && origin.place?.file.endsWith(".bbclass"));
}
