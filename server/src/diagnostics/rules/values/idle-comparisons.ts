/** Tests of any variable that cannot give the answer that they were written for. */
import { listTests, type ListTest } from "../../../analysis/recipe/list-tests";
import { escaped } from "../../../analysis/texts";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import type { LayerNames } from "../../evidence/names/layer-names";
import { areSiblings, slipFor } from "../../evidence/names/near-names";
import { layersOf } from "../../evidence/names/readers";
import { onWord } from "../../evidence/value-words";
import type { Report } from "../../rule";

interface Comparison {
  name: string;
  word: Word;
}

const NAME = String.raw`([A-Z][\w-]*)`;
const EQUALITY = new RegExp(
  String.raw`(?:getVar\(['"]${NAME}['"](?:, *\w+)?\) *[!=]= *['"]|conditional\( *['"]${NAME}['"] *, *['"]|(?<=['"\s])\$\{${NAME}\}['"]? +[!=]?= +['"]?)([a-z][\w.+-]*)(?=['"\s])`,
  "g",
);
const ONE_WORD = /^(?:MACHINE|DISTRO|B?PN|TCLIBC|DEFAULTTUNE|INIT_MANAGER|(?:TARGET|HOST|BUILD|TUNE|SDK)_(?:ARCH|OS))$/;
/** As Debian, the kernel or an override spells an architecture, and as the toolchain's triplet does. */
const FOREIGN_ARCHES = new Map([
  ["arm64", "aarch64"],
  ["amd64", "x86_64"],
  ["x86-64", "x86_64"],
  ["armhf", "arm"],
]);
/** Other rules know the words of these lists, and code compares these names with any at all. */
const JUDGED_ELSEWHERE = /_FEATURES$|^(?:PACKAGECONFIG|B?PN|PV)$/;

export function* idleComparisons(checked: CheckedRecipe, source: SourceFile): Generator<Report> {
  const tests = listTests(source.text);
  const equalities = equalitiesIn(source);
  for (const test of tests) yield* misusedList(checked, source, test);
  for (const { name, word } of equalities) {
    if (!name.endsWith("_FEATURES") || checked.store.words(name).length < 2) continue;
    const message = `${name} is a list, and this compares all of it with one word. Use bb.utils.contains.`;
    yield onWord(source, word, message, undefined);
  }
  const all = [...equalities, ...tests.flatMap(({ list, tested }) => tested.map((word) => ({ name: list, word })))];
  for (const { name, word } of checked.incomplete ? [] : all) {
    const meant = meantBy(checked, source, name, word.text);
    // Whoever tests for both spellings is ready for either.
    if (meant === undefined || all.some((other) => other.name === name && other.word.text === meant)) continue;
    yield onWord(source, word, `No file of these layers gives ${name} the value ${word.text}.`, meant);
  }
}

function equalitiesIn({ text }: SourceFile): Comparison[] {
  return [...text.matchAll(EQUALITY)].flatMap(({ 0: whole, 1: read, 2: chosen, 3: expanded, 4: word = "", index }) => {
    if (/^\s*#/.test(text.slice(text.lastIndexOf("\n", index) + 1, index))) return [];
    const end = index + whole.length;
    return { name: read ?? chosen ?? expanded ?? "", word: { text: word, start: end - word.length, end } };
  });
}

function misusedList({ store }: CheckedRecipe, source: SourceFile, { call, list, tested }: ListTest): Report[] {
  const [first, second] = tested;
  if (!first) return [];
  const report = (message: string): Report[] => [onWord(source, first, message, undefined)];
  if (/OVERRIDES$/.test(list) && store.text(list).includes(":") && !first.text.includes(":"))
    return report(
      `Colons part ${list}, and ${call} splits only at blanks, so it never finds this. Use an override, or test d.getVar('${list}').split(':').`,
    );
  if (call === "contains" && second && ONE_WORD.test(list))
    return report(`contains wants all of these words, and ${list} is only one, so it never holds. Use contains_any.`);
  if (
    !second &&
    /^[a-z]/.test(list) &&
    /^[A-Z_]+$/.test(first.text) &&
    store.table.get(first.text) &&
    !store.table.get(list)
  )
    return report(
      `The variable's name comes first, and the word that is looked for second. Swap ${list} and ${first.text}.`,
    );
  return [];
}

function meantBy(checked: CheckedRecipe, source: SourceFile, name: string, word: string): string | undefined {
  if (/^(?:TARGET|HOST|BUILD|TUNE|SDK)_ARCH$/.test(name) && FOREIGN_ARCHES.has(word)) return FOREIGN_ARCHES.get(word);
  if (word.length < 5 || JUDGED_ELSEWHERE.test(name)) return undefined;
  const present = checked.store.words(name);
  if (present.includes(word)) return undefined;
  const layers = layersOf(checked);
  const assigned = checked.assignments.flatMap((line) =>
    line.name === name ? line.statement.value.text.split(/\s+/) : [],
  );
  const shared = layers.once(`values of ${name}`, () => sharedValues(layers, name));
  const known = new Set([
    ...present,
    ...assigned,
    ...shared.flatMap(([file, words]) => (file === source.path ? [] : words)),
  ]);
  if (known.has(word)) return undefined;
  const isAnother = (other: string): boolean => name === "MACHINE" && areSiblings(word, other);
  const meant = slipFor(
    word,
    [...known].filter((other) => !isAnother(other)),
  );
  const knowsIt = (other: SourceFile): boolean => other !== source && valuesIn(other.text, name).includes(word);
  return meant === undefined || layers.recipesWith(word).some(knowsIt) ? undefined : meant;
}

/** By class or configuration file: what it sets the variable to, or compares it with. */
function sharedValues(layers: LayerNames, name: string): [file: string, words: string[]][] {
  const chosen = new RegExp(`/conf/${escaped(name.toLowerCase())}/([^/]+)\\.conf$`);
  return [layers.settings(), layers.classes()].flatMap((shelf) =>
    [...shelf.texts()].flatMap(([file, text]): [string, string[]][] => {
      const words = [...valuesIn(text, name), ...(chosen.exec(file)?.slice(1) ?? [])];
      return words.length > 0 ? [[file, words]] : [];
    }),
  );
}

function valuesIn(text: string, name: string): string[] {
  if (!text.includes(name)) return [];
  const names = new RegExp(`^[^#]*(?<![\\w-])${escaped(name)}(?![A-Z\\d-])`);
  return text
    .replaceAll("\\\n", " ")
    .split("\n")
    .filter((line) => line.includes(name) && names.test(line))
    .flatMap((line) => line.match(/(?<=['"\s])[a-z][\w.+-]*(?=['"\s])/g) ?? []);
}
