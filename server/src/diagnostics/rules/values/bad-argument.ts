/** An argument for configure, CMake, Meson or Cargo does not have the form that the program takes. */
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment, Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import { onWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";
import { flawOfFields } from "./option-fields";

type Program = "autotools" | "cmake" | "meson" | "cargo";
type Flaw = [message: string, meant?: string | undefined];

const PROGRAMS: Record<string, Program> = {
  EXTRA_OECONF: "autotools",
  EXTRA_OECMAKE: "cmake",
  EXTRA_OEMESON: "meson",
  CARGO_BUILD_FLAGS: "cargo",
};
const NAMES: Record<Program, string> = { autotools: "configure", cmake: "CMake", meson: "Meson", cargo: "Cargo" };
const VERBS = ["enable", "disable", "with", "without"];
const ONE_DASH = "This has one dash. configure lets that pass, but the usual form has two.";
const ANSWERS = ["true", "false", "enabled", "disabled"];

export const badArgument: Rule = {
  code: "bad-argument",
  severity: "warning",
  summary: "An argument for configure, CMake, Meson or Cargo has a form that the program does not take.",
  explanation: `\`EXTRA_OECONF\`, \`EXTRA_OECMAKE\`, \`EXTRA_OEMESON\` and the first two fields of each \`PACKAGECONFIG\` option
are read, whether it is on or off. Found are a misspelt \`--enable\`, a \`-D\` without a value, a value
such as \`OFFF\`, and the argument of another build system. So is \`NAME:arm=\` in \`EXTRA_OEMAKE\`, where a change of the override
syntax has gone too far, and \`NAME = value\` there. Which options the sources have is not known.`,
  example: { wrong: 'EXTRA_OECMAKE = "-DTESTS=OFFF"', right: 'EXTRA_OECMAKE = "-DTESTS=OFF"' },
  standsAlone: true,
  *recipe(checked) {
    yield* forMake(checked);
    for (const { source, statement, name, parts } of checked.definitions) {
      if (statement.kind !== "assignment" || Boolean(statement.flag) !== (name === "PACKAGECONFIG")) continue;
      if (parts.some(({ text }) => text === "remove")) continue;
      const program = statement.flag ? checked.once(programOfOptions) : Object.hasOwn(PROGRAMS, name) && PROGRAMS[name];
      if (!program && !statement.flag) continue;
      // Other scripts by the name of configure, such as Qt's, have forms of their own.
      if ((program === "autotools" || program === "cargo") && !checked.store.inherits(program)) continue;
      if (statement.flag && flawOfFields(checked.store, statement)) continue;
      for (const word of argumentsIn(source, statement)) {
        const flaw = program ? (misspelt(word.text, program) ?? foreign(word.text, program)) : badAnswer(word.text);
        if (flaw)
          yield { ...onWord(source, word, flaw[0], flaw[1]), atMost: flaw[0] === ONE_DASH ? "information" : undefined };
      }
    }
  },
};

function* forMake(checked: CheckedRecipe): Generator<Report> {
  for (const { source, span, match, name, lead } of search(checked, /(?<=^|[\s"])([A-Z]\w*) += +(?=\S)/g)) {
    const isInQuotes = /['"]/.test(lead.replace(/'[^']*'|"[^"]*"/g, ""));
    if (name !== "EXTRA_OEMAKE" || isInQuotes) continue;
    const message = "With blanks around its = this is three arguments, and make stops at them.";
    yield onWord(source, { ...span, text: match[0] }, message, `${match[1] ?? ""}=`);
  }
  for (const { source, span, match, name, lead } of search(checked, /(?<=^|[\s'"])[A-Z]\w*:[a-z][\w-]*(?==)/g)) {
    if (name !== "EXTRA_OEMAKE" && !/^\s*oe_runmake\s/.test(lead)) continue;
    const message = "make has no overrides, and takes a word with a colon for a target.";
    yield onWord(source, { ...span, text: match[0] }, message, match[0].replace(":", "_"));
  }
}

/** The words that start with a dash, also in the strings of inline Python, but not in another argument's quotes. */
function argumentsIn({ text }: SourceFile, { value, flag }: Assignment): Word[] {
  let written = text.slice(value.start, value.end).replace(/=\\?(["']).*?\1/gs, (all) => "=".padEnd(all.length, "$"));
  if (flag) written = written.includes("${@") ? "" : written.split(",").slice(0, 2).join(",");
  return [...written.matchAll(/(?<=^|[\s,'"])[-–—][^\s,'"\\]+/g)].map(({ 0: word, index }) => {
    const start = value.start + index;
    return { text: word, start, end: start + word.length };
  });
}

function misspelt(word: string, program: Program): Flaw | undefined {
  const bare = word.replace(/^[-–—]+/, "");
  if (/^-?[–—]/.test(word))
    return ["This starts with a typographic dash, so it is no option.", (bare.startsWith("D") ? "-" : "--") + bare];
  // In a search path, a leading = stands for the sysroot.
  if (/^-[\w-]+==[^=]/.test(word) && !/path==/i.test(word))
    return ["The second = becomes a part of the value.", word.replace("==", "=")];
  if (program === "autotools") {
    const [, dashes, verb = "", joint, rest = ""] = /^(-+)([a-z]+)([-_])(.+)/.exec(word) ?? [];
    const meant = VERBS.includes(verb) ? verb : nearest(verb, VERBS, 1);
    if (meant === undefined || (meant === verb && joint === "-" && dashes === "--")) return undefined;
    if (meant === verb && joint === "-" && dashes === "-") return [ONE_DASH, `-${word}`];
    return [
      "An argument for configure starts with --enable-, --disable-, --with- or --without-.",
      `--${meant}-${rest}`,
    ];
  }
  if (program === "cargo") return undefined;
  if (word.startsWith("-D-D")) return ["The second -D becomes a part of the name.", word.slice(2)];
  const twice = /(?<=^-D|_)((?:[A-Za-z\d]+_){2,})\1/;
  if (twice.test(word.split("=")[0] ?? "")) return ["A part of this name stands twice.", word.replace(twice, "$1")];
  if (/^--D[A-Z]\w*[:=]/.test(word)) return ["A definition starts with one dash.", word.slice(1)];
  if (/^-[A-CE-Z][A-Z\d]*_[A-Z\d_]+=/.test(word)) return ["A definition starts with -D.", `-D${word.slice(1)}`];
  if (/^-D[\w-]+$/.test(word)) {
    const meant = word.replace(/[_-](on|off|true|false)$/i, "=$1");
    return [`${NAMES[program]} stops at a -D without a value. Write -DNAME=VALUE.`, meant === word ? undefined : meant];
  }
  return badAnswer(word, NAMES[program]);
}

function badAnswer(word: string, reader = "the build system"): Flaw | undefined {
  const [, start = "", given = ""] = /^(-D[\w:-]+=)([A-Za-z]+)$/.exec(word) ?? [];
  const lower = given.toLowerCase();
  const near = given.length > 3 && !/^(?:en|dis)able$|^tree$/.test(lower) ? nearest(lower, ANSWERS, 1) : undefined;
  const meant = /^o(?:f|fff|off)$/.test(lower) ? "off" : /^o(?:nn|on)$/.test(lower) ? "on" : near;
  if (meant === undefined || meant === lower) return undefined;
  return [`${given} means neither yes nor no to ${reader}.`, start + (given === lower ? meant : meant.toUpperCase())];
}

function foreign(word: string, program: Program): Flaw | undefined {
  if (program === "autotools" || !/^--(?:enable|disable|with|without)-/.test(word)) return undefined;
  const form = program === "cargo" ? "--features NAME" : "-DNAME=VALUE";
  return [`This is an argument for a configure script, which ${NAMES[program]} does not take. Write ${form}.`];
}

/** The one build system that is given the options' arguments as they stand. */
function programOfOptions({ store, own }: CheckedRecipe): Program | undefined {
  const inherited = Object.entries(PROGRAMS).filter(([, program]) => store.inherits(program));
  const [variable, program] = inherited[0] ?? [];
  // A recipe may hand the arguments to another program, unless it puts them where this one takes them from.
  const isElsewhere = own.some(({ statements }) =>
    statements.some((one) =>
      one.kind === "assignment"
        ? one.value.text.includes("PACKAGECONFIG_CONFARGS") && !one.key.text.startsWith(variable ?? "")
        : "body" in one && one.body.text.includes("PACKAGECONFIG_CONFARGS"),
    ),
  );
  return inherited.length === 1 && !isElsewhere ? program : undefined;
}
