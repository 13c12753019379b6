/** The fields of a `PACKAGECONFIG[option]` are out of place, or its two arguments do not belong together. */
import type { Datastore } from "../../../datastore/datastore";
import { display, wordsOf } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { plain, switchOf, type Switch } from "../../evidence/switches";
import { lettersOf } from "../../evidence/names/near-names";
import { didYouMean, slipOf, within } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { listed, nearest } from "../../wording";

/** The word at fault, and what is wrong with it. */
type Flaw = [word: string, message: string];

const FIELDS = "The fields are: argument if on, argument if off, DEPENDS, RDEPENDS, RRECOMMENDS, conflicting options.";
const VERBS = ["enable", "disable", "with", "without"];

export const optionFields: Rule = {
  code: "option-fields",
  severity: "warning",
  summary: "A `PACKAGECONFIG[option]` has a comma too many or too few, or its two arguments do not match.",
  explanation: `${FIELDS} Found are an argument among the dependencies and the reverse, conflicts in a field of
dependencies, the same argument for on and off, the two swapped, and a name that is spelt differently in the two.
So are two options that have each other's dependency, and arguments that nothing passes to the build.`,
  example: {
    wrong: 'PACKAGECONFIG[zlib] = "--with-zlib,zlib"',
    right: 'PACKAGECONFIG[zlib] = "--with-zlib,--without-zlib,zlib"',
  },
  standsAlone: true,
  *recipe(checked) {
    const { definitions, store } = checked;
    yield* neverPassed(checked);
    for (const { source, statement, name } of definitions) {
      if (name !== "PACKAGECONFIG" || statement.kind !== "assignment") continue;
      const flaw = flawOfFields(store, statement);
      if (flaw)
        yield { source, span: within({ source, span: statement.value }, flaw[0]) ?? statement.value, message: flaw[1] };
    }
  },
};

export function flawOfFields(store: Datastore, { flag, operator, value }: Assignment): Flaw | undefined {
  if (!flag || !/^[?:]*=$/.test(operator) || value.text.includes("${@")) return undefined;
  // BitBake splits the value before it expands it, and reports more than six fields itself.
  const fields = value.text.split(",").map((field) => wordsOf(field));
  if (fields.length > 6) return undefined;
  const option = flag.text;
  return (
    misplaced(fields) ??
    misplacedConflicts(store, option, fields) ??
    mismatched(option, fields) ??
    unknownRival(store, option, fields) ??
    crossed(store, option, fields)
  );
}

/** The arguments are collected in a variable, which a build system's class or the recipe must pass on. */
function neverPassed(checked: CheckedRecipe): Report[] {
  const first = checked.definitions.find(
    ({ name, statement }) =>
      name === "PACKAGECONFIG" &&
      statement.kind === "assignment" &&
      statement.flag &&
      /^[^,]*,?\s*-|^\s*\w+=/.test(/^[^,]*,?[^,]*/.exec(statement.value.text)?.[0] ?? ""),
  );
  if (!first || first.source.path !== checked.recipe.file || checked.incomplete) return [];
  // Without sources there is no build to pass them to.
  if (checked.store.words("SRC_URI").length === 0) return [];
  const { workspace, build, recipe } = checked;
  const texts = [...recipe.files(), ...build.configurationFiles()].map((path) => workspace.source(path).text);
  if (texts.some((text) => /(?:\$\{?|getVar\(\s*["'])PACKAGECONFIG_CONFARGS/.test(text))) return [];
  if (!texts.some((text) => text.includes("PACKAGECONFIG_CONFARGS"))) return [];
  const message =
    "Nothing passes the options' arguments to the build. Use ${PACKAGECONFIG_CONFARGS}, or inherit the class of the build system.";
  return [{ source: first.source, span: first.key, message }];
}

function misplaced([on = [], off = [], ...rest]: string[][]): Flaw | undefined {
  const argument = rest.flat().find((word) => word.startsWith("-"));
  if (argument !== undefined) return [argument, `${argument} stands in a field of dependencies. ${FIELDS}`];
  const switches = on.flatMap(switchOf);
  const undone = switches.find((one) => switches.some((other) => other.subject === one.subject && other.on && !one.on));
  if (undone) return [undone.word, `${undone.word} is passed when the option is on. Put a comma before it.`];
  // A word after an argument that takes a value, such as `--prefix usr`, is that value.
  const bare = off.find(
    (word, index) =>
      /^[a-z][\w+./-]*$/.test(word) &&
      !/^(?:no|disable|without)/.test(word) &&
      (index === 0 ? switches.length === on.length && on.length > 0 : switchOf(off[index - 1] ?? "").length > 0),
  );
  if (bare === undefined) return undefined;
  return [
    bare,
    `${bare} is passed to the build when the option is off. A dependency needs one more comma before it. ${FIELDS}`,
  ];
}

/** Options that name each other among their dependencies mean to exclude each other. */
function misplacedConflicts(store: Datastore, option: string, fields: string[][]): Flaw | undefined {
  const fieldsOf = (other: string): string[] => display(store.getFlag("PACKAGECONFIG", other, false)).split(",");
  const last = fields.at(-1) ?? [];
  if (fields.length < 4 || fields.length > 5 || last.length === 0 || last.includes(option)) return undefined;
  if (!last.every((other) => wordsOf(fieldsOf(other).slice(3).join(" ")).includes(option))) return undefined;
  return [
    last.join(" "),
    `This makes the package depend on ${listed(last)}. Conflicting options go in the sixth field.`,
  ];
}

/** Each of two options is named after the other's dependency. */
function crossed(store: Datastore, option: string, fields: string[][]): Flaw | undefined {
  const [needed, ...more] = fields[2] ?? [];
  const isNamedAfter = (name: string, recipe: string): boolean => {
    const stem = recipe.replace(/^lib|[-_]/g, "");
    return stem.length > 2 && name.replace(/[-_]/g, "").endsWith(stem);
  };
  if (needed === undefined || more.length > 0 || isNamedAfter(option, needed)) return undefined;
  const other = store.flagNames("PACKAGECONFIG").find((name) => {
    const theirs = isNamedAfter(name, needed) && display(store.getFlag("PACKAGECONFIG", name, false)).split(",")[2];
    return theirs && isNamedAfter(option, theirs.trim()) && !isNamedAfter(name, theirs.trim());
  });
  return other === undefined
    ? undefined
    : [needed, `${needed} belongs to the option ${other}, which has the dependency of this one. Swap the two.`];
}

function unknownRival(store: Datastore, option: string, fields: string[][]): Flaw | undefined {
  const others = fields[5] ? store.flagNames("PACKAGECONFIG").filter((name) => name !== option) : [];
  const unlisted = others.filter((name) => !fields[5]?.includes(name));
  for (const word of fields[5] ?? []) {
    const meant = others.includes(word) ? undefined : slipOf(word, unlisted);
    if (meant) return [word, `This recipe has no option ${word} to conflict with.${didYouMean(meant)}`];
  }
  return undefined;
}

function mismatched(option: string, [on = [], off = []]: string[][]): Flaw | undefined {
  const [ons, offs] = [on.flatMap(switchOf), off.flatMap(switchOf)];
  const [first] = ons;
  if (first && on.join(" ") === off.join(" "))
    return [first.word, `${first.word} is passed whether the option is on or off.`];
  const swapped = ons.find(
    (one) => !one.on && named(one) === plain(option) && offs.some((other) => other.on && other.subject === one.subject),
  );
  if (swapped) return [swapped.word, `${swapped.word} is passed when the option is on. Swap the first two fields.`];
  const subject = first && named(first);
  if (subject && subject !== plain(option) && isTransposed(subject, plain(option)))
    return [
      first.word,
      `The option is named ${option}, but its switch ${first.word}. Two letters have changed places.`,
    ];
  return misspelt(ons, offs, off) ?? misspelt(offs, ons, on) ?? unlikeSettings(on, off);
}

/** Each field is one `NAME=value`, as make, SCons and waf take them. */
function unlikeSettings([on = "", ...more]: string[], [off = "", ...rest]: string[]): Flaw | undefined {
  const [ours, theirs] = [on, off].map((word) => /^[\w-]+(?==\w+$)/.exec(word)?.[0]);
  if (ours === undefined || theirs === undefined || ours === theirs || more.length + rest.length > 0) return undefined;
  const bare = (name: string): string => name.replace(/^-+/, "");
  if (bare(ours) !== bare(theirs) && slipOf(theirs, [ours]) === undefined) return undefined;
  return [off, `${off} and ${on} spell the name differently, so one of them does nothing.`];
}

function isTransposed(one: string, other: string): boolean {
  return lettersOf(one) === lettersOf(other) && nearest(one, [other], 1) !== undefined;
}

/** A switch of one field has no counterpart in the other, but something close to it. */
function misspelt(switches: Switch[], others: Switch[], words: string[]): Flaw | undefined {
  for (const { word, subject, on } of switches) {
    if (others.some((other) => other.subject === subject)) continue;
    const loose = others.filter((other) => other.on !== on && !switches.some((one) => one.subject === other.subject));
    const near = loose.find((other) => slipOf(other.subject, [subject]) !== undefined);
    if (near) return [near.word, `${near.word} and ${word} spell the name differently, so one of them does nothing.`];
    const broken = words.find((other) => switchOf(other).length === 0 && isBrokenForm(other, word));
    if (broken !== undefined) return [broken, `${broken} does not have the form of its counterpart, ${word}.`];
  }
  return undefined;
}

function isBrokenForm(word: string, counterpart: string): boolean {
  if (counterpart.startsWith("-D")) {
    const [name = ""] = counterpart.split("=");
    if (word.startsWith(`${name}=`) || /^:\w+=/.test(word.replace(name, ""))) return false;
    return (
      word === name ||
      word.replace(/[_:-](?=(?:on|off|true|false)$)/i, "=").startsWith(`${name}=`) ||
      [name.slice(1), `-${name}`, `-${name.slice(2)}`].some((start) => word.startsWith(`${start}=`))
    );
  }
  const [, dashes, verb = "", subject] = /^(-*)([a-z]+)[-_]([^=]+)/.exec(word) ?? [];
  // configure also takes -enable-x, and enable_x=yes.
  if (/^-[a-z]+-|^\w+=/.test(word)) return false;
  const wrong = dashes !== "--" ? VERBS.includes(verb) : nearest(verb, VERBS, 2) !== undefined;
  return wrong && subject === /^--[a-z]+-([^=]+)/.exec(counterpart)?.[1];
}

function named({ subject }: Switch): string {
  return plain(subject).replace(/^(?:enable|with|use)-/, "");
}
