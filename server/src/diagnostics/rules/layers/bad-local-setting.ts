/** A setting of the build or the distro has a form that its reader cannot use. */
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { onWord, writtenWords } from "../../evidence/value-words";
import { flawedWords, settingsIn, withComma, type Flaw, type WordJudges } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";

const JUDGES: WordJudges = [
  [/^(?:DL_DIR|SSTATE_DIR|TMPDIR|DEPLOY_DIR|PERSISTENT_DIR|BUILDHISTORY_DIR|EXTERNALSRC(?:_BUILD)?)$/, inFolder],
  [/^IMAGE_LINGUAS$/, inLanguage],
  [/^(?:INCOMPATIBLE_LICENSE|LICENSE_FLAGS_ACCEPTED|BAD_RECOMMENDATIONS|PACKAGE_EXCLUDE|RM_WORK_EXCLUDE)$/, withComma],
];

export const badLocalSetting: Rule = {
  code: "bad-local-setting",
  severity: "warning",
  summary:
    "A folder, a mirror, a language, a list, a preferred provider or `PARALLEL_MAKE` is written so that it cannot work.",
  explanation: `BitBake does not expand \`~\`. \`PARALLEL_MAKE\` holds options for make, such as \`-j 8\`. A list of mirrors is made of pairs,
and a mirror of the shared state needs \`PATH\` in its place. \`IMAGE_LINGUAS\` takes the ends of packages' names, such as \`en-us\`.`,
  example: { wrong: 'IMAGE_LINGUAS = "en_US"', right: 'IMAGE_LINGUAS = "en-us"' },
  standsAlone: true,
  recipe: ({ store, assignments }) => assignments.flatMap((assignment) => judge(store, assignment)),
  configuration: (checked) => settingsIn(checked).flatMap((setting) => judge(checked.configuration.store, setting)),
};

function judge(store: Datastore, assignment: Definition<Assignment>): Report[] {
  const { source, statement, name, parts } = assignment;
  if (parts.some(({ text }) => text === "remove")) return [];
  if (
    /^PARALLEL_MAKE(?:INST)?$/.test(name) &&
    /^\d+$/.test(statement.value.text) &&
    /^[?:]*=$/.test(statement.operator)
  ) {
    const message = "make takes a bare number for a target, so compiling fails.";
    return [onWord(source, statement.value, message, `-j ${statement.value.text}`)];
  }
  const [, recipe] = /^PREFERRED_PROVIDER_([^/:]+)(?::|$)/.exec(statement.key.text) ?? [];
  if (recipe !== undefined && /^\d+\.[\d.]*%?$/.test(statement.value.text)) {
    const [{ start }, text] = [statement.key, `PREFERRED_PROVIDER_${recipe}`];
    const word = { text, start, end: start + text.length };
    const message = "This takes the name of a recipe, and is given a version, so it chooses nothing.";
    return [onWord(source, word, message, `PREFERRED_VERSION_${recipe}`)];
  }
  return /^(?:PRE|SSTATE_)?MIRRORS$/.test(name) ? inMirrors(store, assignment) : flawedWords(JUDGES, assignment);
}

function inFolder(word: string): Flaw | undefined {
  return word.startsWith("~/")
    ? ["BitBake does not take ~ for the home folder, so this is a folder named ~.", `\${HOME}${word.slice(1)}`]
    : undefined;
}

function inLanguage(word: string): Flaw | undefined {
  return /^[a-z]{2,3}[_-][A-Z]{2}/.test(word)
    ? [
        "There is no package of this locale's name, so do_rootfs fails wherever this value holds.",
        word.toLowerCase().replace("_", "-").replace(".utf-8", ""),
      ]
    : withComma(word);
}

function inMirrors(store: Datastore, { source, statement, name }: Definition<Assignment>): Report[] {
  const words = writtenWords(source, statement).filter(({ text }) => text !== "\\n" && text !== "n");
  // A reference may bring any number of words, and so may another line.
  if (words.length === 0 || words.some(({ text }) => /^\$\{[^}]*\}$/.test(text))) return [];
  const whole = store.text(name).replaceAll("\\n", " ").split(/\s+/).filter(Boolean);
  if (words.length % 2 === 1 && whole.length % 2 === 1)
    return [
      onWord(source, statement.value, "Each mirror is a pattern and a URL, and here one lacks its partner.", undefined),
    ];
  const bare = words.find(
    ({ text }, at) => words[at - 1]?.text === "file://.*" && at % 2 === 1 && !/PATH|\$\{|\\\d/.test(text),
  );
  return name === "SSTATE_MIRRORS" && bare
    ? [
        onWord(
          source,
          bare,
          "Without PATH, the two folders in which each object lies are left out, and none is found.",
          bare.text.replace(/\/?(?=;|$)/, "/PATH"),
        ),
      ]
    : [];
}
