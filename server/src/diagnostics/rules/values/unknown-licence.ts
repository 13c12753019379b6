/** LICENSE names a licence that no layer has or that is obsolete, or its expression does not parse. */
import { unescape } from "node:querystring";
import { posix } from "node:path";
import { wordsOf } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment, Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { builtVariant, isRun, lacksSomething, verdictOf, type Verdict } from "../../evidence/quality";
import { onWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

const NAME = /[\w.+-]+/g;
const OBSOLETE = "${@' '.join(getattr(getattr(oe, 'license', None), 'obsolete_license_list', list)())}";

export const unknownLicence: Rule = {
  code: "unknown-licence",
  severity: "error",
  summary: "`LICENSE` names a licence that no layer has a text for, or an obsolete name, or its expression is broken.",
  explanation: `The names are the files of \`COMMON_LICENSE_DIR\` and \`LICENSE_PATH\`, and the flags of \`SPDXLICENSEMAP\` and
\`NO_GENERIC_LICENSE\`. The core layer says which are obsolete. It is an error where \`ERROR_QA\` makes it one. After wrynose, \`LICENSE\` is an SPDX
expression that the core layer checks itself, and its words are shown as \`metadata-warning\` or \`metadata-error\`.`,
  *recipe(checked) {
    const variant = builtVariant(checked);
    const { store } = variant;
    const folders = [store.text("COMMON_LICENSE_DIR"), ...store.words("LICENSE_PATH")];
    if (checked.workspace.tree.files.kind(folders[0] ?? "") !== "directory") return;
    if (takesSpdxExpressions(checked)) return;
    const used = new Set(store.compose("LICENSE").pieces.map(({ operation }) => operation.origin.place?.statement));
    for (const { source, statement, name, parts } of checked.assignments) {
      if (name !== "LICENSE" || statement.value.text.includes("${@") || !(used.has(statement) || parts.length > 0))
        continue;
      const judged = { checked, variant, folders, source, main: used.has(statement) };
      const reports = [
        ...expression(judged, statement),
        ...namesIn(source, statement)
          .flatMap((word) => judge(judged, word))
          .slice(0, isProse(statement) ? 1 : undefined),
      ];
      if (reports.length > 0 && !lacksSomething(checked)) yield* reports;
    }
  },
};

/** Such a core layer parses LICENSE and looks for each text while it reads the recipe, and what it says is shown. */
function takesSpdxExpressions({ workspace, store }: CheckedRecipe): boolean {
  return workspace.tree.files.kind(`${store.text("COREBASE")}/meta/lib/oe/spdx_license.py`) === "file";
}

interface Judged {
  checked: CheckedRecipe;
  variant: Variant;
  folders: string[];
  source: SourceFile;
  /** The statement is part of the recipe's own LICENSE, as against a package's. */
  main: boolean;
}

/** A sentence in place of an expression is one mistake, and not one for each word. */
function isProse({ value }: Assignment): boolean {
  return !/[&|]|\b(?:and|or)\b/i.test(value.text) && wordsOf(value.text).length > 2;
}

function namesIn({ text }: SourceFile, { value }: Assignment): Word[] {
  return [...text.slice(value.start, value.end).matchAll(/[^\s&|()\\]+/g)].flatMap(({ 0: word, index }) => {
    const start = value.start + index;
    return word.match(NAME)?.[0] === word ? { text: word, start, end: start + word.length } : [];
  });
}

function judge({ checked, variant, folders, source, main }: Judged, word: Word): Report[] {
  const { store } = variant;
  const { files } = checked.workspace.tree;
  const verdict = (test: string, task: `do_${string}`): Verdict | undefined => {
    const found = verdictOf(variant, test, task);
    return found && (main ? found : { atMost: "warning" });
  };
  const mapped = store.text("SPDXLICENSEMAP", word.text);
  const name = word.text.replaceAll("+", "");
  const hasText = folders.some((folder) => files.kind(`${folder}/${name}`) === "file");
  const obsolete = (mapped || !hasText || name !== word.text) && verdict("obsolete-license", "do_package_qa");
  if (obsolete && wordsOf(store.attempt(() => store.expand(OBSOLETE)).value).includes(word.text)) {
    const message = `${word.text} is an obsolete name.${mapped && ` Write ${mapped}.`}`;
    return [{ source, span: word, message, fixes: mapped ? [replacement(word, mapped)] : [], ...obsolete }];
  }
  const own = store.text("NO_GENERIC_LICENSE", name);
  if (hasText || store.text("SPDXLICENSEMAP", name)) {
    const needless = own && main && verdict("license-no-generic", "do_populate_lic");
    const message = `A layer has the text of ${name}, so remove NO_GENERIC_LICENSE[${name}].`;
    return needless ? [{ source, span: word, message, ...needless }] : [];
  }
  const summed = store.words("LIC_FILES_CHKSUM").map((url) => unescape(url.replace(/^file:\/\/|;.*/g, "")));
  if (name === "CLOSED" || (own && (summed.includes(own) || !main)) || !isRun(store, "do_populate_lic")) return [];
  // Older releases have no test by this name, and always warn.
  const known = store.text("ERROR_QA") + store.text("WARN_QA");
  const level = verdict("license-exists", "do_populate_lic") ?? {
    atMost: known.includes("license-syntax") ? "information" : "warning",
  };
  if (own)
    return [
      {
        source,
        span: word,
        message: `NO_GENERIC_LICENSE[${name}] names ${own}, which LIC_FILES_CHKSUM must list too.`,
        ...level,
      },
    ];
  if (/^(?:and|or)$/i.test(name))
    return [
      { ...onWord(source, word, `${name} is read as a licence's name.`, /and/i.test(name) ? "&" : "|"), ...level },
    ];
  const names = [...folders.flatMap((folder) => files.list(folder) ?? []), "CLOSED"];
  const meant = meantBy(
    name,
    names,
    summed.map((path) => posix.basename(path)),
  );
  // No task looks for the text of a package's licence, so there only a slip is worth a word.
  // A layer that is missing may bring texts of its own.
  if ((!main || checked.lacksLayer) && meant === undefined) return [];
  const advice =
    meant === undefined ? ` Use an SPDX name, or set NO_GENERIC_LICENSE[${name}] to its file in the sources.` : "";
  return [{ ...onWord(source, word, `No layer has a licence named ${name}.${advice}`, meant), ...level }];
}

function meantBy(name: string, names: string[], summed: string[]): string | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/v(?=\d)|\.0|[-_]/g, "");
  const longer = names.filter((other) => bare(other).startsWith(bare(name))).sort((a, b) => a.length - b.length);
  const begun = longer.find((other) => summed.includes(other)) ?? (/^[a-z].*\d$/i.test(name) ? longer[0] : undefined);
  return begun ?? nearest(name, names, name.length > 6 ? 2 : Number(name.length > 4));
}

/** The core layer tests for a missing operator while it parses. It sees a spare one or an open bracket only later. */
function expression({ variant, source, main }: Judged, statement: Assignment): Report[] {
  const whole = main ? variant.store.text("LICENSE") : statement.value.text;
  if (whole.includes("${") || /[^\w.+\s&|()-]/.test(whole) || (!main && !/^[?:]*=$/.test(statement.operator)))
    return [];
  if (!main && /[:_](?:append|prepend|remove)/.test(statement.key.text)) return [];
  let shape = whole.replace(NAME, "n").replace(/\s/g, "");
  for (let before = ""; shape !== before;) [before, shape] = [shape, shape.replace(/n[&|]?n|\(n\)/g, "n")];
  const verdict = main ? verdictOf(variant, "license-syntax", "do_populate_lic") : undefined;
  if (/^n*$/.test(shape)) return [];
  const message = "This licence expression does not parse. Put one & or | between two names, and close each bracket.";
  return [{ source, span: statement.value, message, ...(verdict ?? { atMost: "warning" }) }];
}
