/** A dependency of a multilib variant ends up with no prefix, or with two. */
import type { Datastore } from "../../../datastore/datastore";
import { display, lineOf, wordsOf, type Operation } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import type { SourceFile } from "../../../syntax/reader";
import type { Span } from "../../../syntax/statements";
import { isClass, isCutShort, type CheckedRecipe } from "../../checked-recipe";
import { expandKnown, isEdit, renamedTo } from "../../evidence/keys";
import { packagesOf } from "../../evidence/packages";
import { isMultilib } from "../../evidence/trial";
import { writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { namesOf, replacement } from "../../wording";

/** A stretch of a checked file that adds dependencies to a key. */
interface Contribution {
  source: SourceFile;
  span: Span;
  key: string;
  text: string;
}

const DEPENDENCIES = /^(DEPENDS|RDEPENDS|RRECOMMENDS|RSUGGESTS)(?:([:_])(.+))?$/;
/** What is not built for each multilib, and what is no name. */
const UNPREFIXED =
  /-native(?:-runtime)?$|nativesdk-|-cross(?:sdk)?\b|^kernel-|^virtual\/(?:kernel|cross-|.*-.*-.*-)|^rtld|^[^a-z]|[$()]/;

export const multilibPrefix: Rule = {
  code: "multilib-prefix",
  severity: "warning",
  summary: "A dependency of a multilib variant ends up with no prefix, or with two.",
  explanation: `The lib32 variant then pulls in the 64-bit library, or something that does not exist. Older releases add
the prefix once, before anonymous functions run, so what those add goes without it; newer ones filter every read. The
variant's final value decides. No release adds it to a task's \`[depends]\`.`,
  example: { wrong: 'RDEPENDS:${PN}-dev = "${MLPREFIX}${PN}"', right: 'RDEPENDS:${PN}-dev = "${PN}"' },
  *recipe(checked) {
    yield* inTaskFlags(checked);
    const suspect =
      checked.variants.some(isMultilib) ||
      fromPython(checked, checked.base).length > 0 ||
      checked.assignments.some(
        ({ name, statement }) => DEPENDENCIES.test(name) && statement.value.text.includes("MLPREFIX"),
      );
    for (const variant of suspect ? checked.multilibs() : []) {
      // A function that stopped may have been about to add the prefix.
      if (isCutShort(variant)) continue;
      const wrongByKey = new Map<string, string[]>();
      for (const part of [...fromAssignments(checked, variant), ...fromPython(checked, variant)]) {
        const wrong = wrongByKey.get(part.key) ?? wrongNames(variant.store, part.key);
        wrongByKey.set(part.key, wrong);
        if (wrong.length > 0) yield* judge(variant, part, wrong);
      }
    }
  },
};

/** Nothing adds the prefix to what a task waits for. Files of other tasks may well be meant for every architecture. */
function* inTaskFlags({ definitions, variants }: CheckedRecipe): Generator<Report> {
  const variant = variants.find((one) => isMultilib(one) && !one.skip && !one.store.inherits("image"));
  const prefix = variant?.store.text("MLPREFIX");
  if (!variant || !prefix || !variant.store.text("PN").startsWith(prefix)) return;
  for (const { source, statement, key } of definitions) {
    if (statement.kind !== "assignment" || statement.flag?.text !== "depends" || isClass(source)) continue;
    for (const word of writtenWords(source, statement)) {
      const [, name] = /^([\w.+/-]+):do_populate_sysroot$/.exec(word.text) ?? [];
      if (
        !name ||
        !isWrong(variant.store, prefix, name) ||
        !variant.store.words(key.text, "depends").includes(word.text)
      )
        continue;
      const message = `In ${namesOf([variant])}, this lacks ${prefix}, so the task gets the other architecture's ${name}, in another sysroot.`;
      const mended = word.text.replace(/^(?:virtual\/)?/, "$&${MLPREFIX}");
      yield {
        source,
        span: word,
        message,
        variants: [variant],
        fixes: [{ ...replacement(word, mended), guess: true }],
      };
    }
  }
}

function fromAssignments({ assignments }: CheckedRecipe, { store }: Variant): Contribution[] {
  return assignments.flatMap(({ source, statement, name, parts }) => {
    if (!DEPENDENCIES.test(name) || parts.some(({ text }) => text === "remove")) return [];
    const own = name === "DEPENDS" ? [] : parts.slice(0, 1).filter((part) => !isEdit(part));
    const key = expandKnown(store, [name, ...own.map(({ text }) => text)].join(store.context.dialect.separator));
    return key === undefined
      ? []
      : { source, span: statement.value, key: renamedTo(store, key), text: statement.value.text };
  });
}

function fromPython(checked: CheckedRecipe, { runs }: Variant): Contribution[] {
  const contribution = ({ key, text, flag, origin }: Operation): Contribution | [] => {
    const place = origin.caller ?? origin.place;
    const source = checked.ownSource(place);
    if (!place || !source || flag !== undefined || typeof text !== "string" || !DEPENDENCIES.test(key)) return [];
    return { source, span: source.lines.trimmedSpan(lineOf(place)), key: key.replace(/[:_](?:ap|pre)pend$/, ""), text };
  };
  return runs.flatMap(({ place, writes }) => (checked.ownSource(place) ? writes.flatMap(contribution) : []));
}

function wrongNames(store: Datastore, key: string): string[] {
  const prefix = store.text("MLPREFIX");
  const [, , separator = store.context.dialect.separator, owner] = DEPENDENCIES.exec(key) ?? [];
  if (separator !== store.context.dialect.separator) return [];
  // The keys of packages that are made later are mapped later.
  if (!prefix || (owner !== undefined && !packagesOf(store).has(owner))) return [];
  // An image, and whatever keeps its name in every variant, is built from several architectures.
  if (store.inherits("image") || !store.text("PN").startsWith(prefix)) return [];
  const { value, unknown } = store.read(key);
  if (unknown) return [];
  return wordsOf(display(value ?? "").replace(/\(.*?\)/g, "")).filter((name) => isWrong(store, prefix, name));
}

function* judge(variant: Variant, { source, span, key, text }: Contribution, wrong: string[]): Generator<Report> {
  const { store } = variant;
  const prefix = store.text("MLPREFIX");
  const added = wordsOf(expandKnown(store, text));
  const written = source.text.slice(span.start, span.end);
  for (const name of new Set(wrong.filter((word) => added.includes(word)))) {
    const twice = name.includes(prefix + prefix);
    const words = [...written.matchAll(/[^\s'"\\,]+/g)];
    const word = words.find(([found]) => !found.includes("${@") && expandKnown(store, found) === name);
    const at = word ? { start: span.start + word.index, end: span.start + word.index + word[0].length } : span;
    const mended =
      word && (twice ? word[0].replace("${MLPREFIX}", "") : word[0].replace(/^(?:virtual\/)?/, "$&${MLPREFIX}"));
    const trouble = twice ? "which has the prefix twice" : `without ${prefix}, so it gets the other architecture's`;
    yield {
      source,
      span: at,
      message: `In ${namesOf([variant])}, ${key} ends up with ${name}, ${trouble}.`,
      variants: [variant],
      // In an f-string, the braces would be Python's.
      fixes: mended && mended !== word[0] && !/\bf['"]/.test(written) ? [replacement(at, mended)] : [],
    };
  }
}

function isWrong(store: Datastore, prefix: string, name: string): boolean {
  if (name.includes(prefix + prefix)) return true;
  const bare = name.replace(/^virtual\//, "");
  if (bare.startsWith(prefix) || UNPREFIXED.test(name)) return false;
  const variants = [...store.words("MULTILIB_VARIANTS"), ...store.words("MULTILIB_GLOBAL_VARIANTS")];
  return !variants.some((other) => bare.startsWith(other)) && !store.words("NON_MULTILIB_RECIPES").includes(name);
}
