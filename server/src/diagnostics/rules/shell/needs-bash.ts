/** Shell code that works only where /bin/sh is bash. */
import { escaped } from "../../../analysis/texts";
import { taskInputs } from "../../../signature/task-inputs";
import type { Command, Extension, ShellScript } from "../../../syntax/shell-steps";
import { wordPieces } from "../../../syntax/shell-words";
import type { Span, Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { nameOf, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

interface Bashism {
  at: Span;
  /** What it is, what dash does with it, and what to write. */
  says: [string, string, string];
  better?: string;
  /** The command, if it only spoils what that prints. */
  printing?: Command;
}

const NOT_FOUND = "the command is not found";
const SYNTAX = "it is a syntax error";
const BUILTINS = new Map([
  ["[[", "Use [ ], and put && and || between two tests."],
  ["pushd", "Use cd, inside ( ) to come back afterwards."],
  ["let", "Use expr."],
  ["declare", "Use a plain assignment, or local."],
  ["typeset", "Use a plain assignment, or local."],
  ["shopt", "Use find, or spell the patterns out."],
  ["mapfile", "Use a loop with read."],
  ["readarray", "Use a loop with read."],
]);
const EXTENSIONS: Record<Extension["kind"], Bashism["says"]> = {
  function: ["The keyword function", SYNTAX, "Write name() { ... }."],
  array: ["An array", SYNTAX, "Use a list of words in one string."],
  process: ["<(...)", SYNTAX, "Use a pipe or a temporary file."],
  arithmetic: ["((...))", "it is no arithmetic", "Use [ ] and expr."],
};
/** `${A/b}` and `${A:b}` may be BitBake's names, so only forms that no variable has are listed. */
const PARAMETER = /^\$\{(?:!\w|#?\w+\[|\w+(?:\^|,|:\s*\d|: -|:\$\w|::|\/[^}]*[^\w}${.+-]))/;
const BASH_VARIABLE = /^\$\{?(?:RANDOM|PIPESTATUS|BASH_SOURCE|BASH_REMATCH|FUNCNAME|EUID|OSTYPE)\b\}?$/;

export const needsBash: Rule = {
  code: "needs-bash",
  severity: "warning",
  summary: "A shell function uses something that only bash has.",
  explanation: `BitBake runs shell functions with \`/bin/sh\`, which is dash on Debian and Ubuntu. There \`==\` in a test,
\`[[\`, \`source\`, \`{a,b}\`, \`&>\`, \`echo -e\`, \`pushd\`, arrays and \`\${x/a/b}\` fail or do something else, often
without stopping the task. Quoted text, here-documents and scripts that run only on the target are left alone.`,
  example: {
    wrong: 'do_compile() {\n    [ "${TARGET_ARCH}" == "arm" ] && touch neon\n    make\n}',
    right: 'do_compile() {\n    [ "${TARGET_ARCH}" = "arm" ] && touch neon\n    make\n}',
  },
  standsAlone: true,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      const found = [...bashisms(shell.script)];
      if (found.length === 0 || isForAnotherShell(checked, shell)) continue;
      // BitBake's own parser refuses some of these, which is one error for the whole function.
      const mayBeRefused = shell.script.extensions.length > 0 || found.some(({ says }) => says[1] === SYNTAX);
      if (mayBeRefused && taskInputs(checked.base).inputs.get(shell.name)?.error) continue;
      const reports = new Map<string, Report>();
      for (const { at, says, better, printing } of found) {
        const site = siteOf(shell, at);
        const fixes = better === undefined ? [] : [replacement(site.span, better)];
        // The same thing twice on a line is one finding, whose fix mends both.
        const key = `${site.source.lines.position(site.span.start).line} ${says[0]}`;
        const first = reports.get(key);
        first?.fixes?.[0]?.edits.push(...fixes.flatMap(({ edits }) => edits));
        if (first) continue;
        reports.set(key, {
          ...site,
          message: `${says[0]} needs bash, but this runs under /bin/sh. Where that is dash, as on Debian and Ubuntu, ${says[1]}. ${says[2]}`,
          atMost: printing && onlyLogs(shell, printing) ? "information" : undefined,
          fixes,
        });
      }
      yield* reports.values();
    }
  },
};

/** A function may be only the text of a script, which other code writes to a file. */
function isForAnotherShell({ sources }: CheckedRecipe, { name, statement }: ShellFunction): boolean {
  if (/_ontarget|^pkg_(?:pre|post)rm/.test(name) || /^\s*#!.*bash/.test(statement.body.text)) return true;
  const asText = new RegExp(`\\$\\{${escaped(name)}\\}|getVar\\(['"]${escaped(name)}['"]`);
  return !/^(?:do|pkg)_/.test(name) && sources.some(({ text }) => asText.test(text));
}

function onlyLogs({ name, statement: { body } }: ShellFunction, { start, end, redirections }: Command): boolean {
  const [before, after] = [body.text.slice(0, start), body.text.slice(end)];
  const taken =
    /(?:\$\(|`)[^\n]*$/.test(before) || /^(?:\s|\\\n)*\|(?!\|)|[\s;](?:[})]|done|fi)\s*(?:>|\|(?!\|))/.test(after);
  return name.startsWith("do_") && !taken && redirections.every(({ operator }) => operator.text === ">&");
}

function* bashisms({ commands, words, extensions }: ShellScript): Generator<Bashism> {
  for (const extension of extensions) yield { at: extension, says: EXTENSIONS[extension.kind] };
  for (const command of commands) yield* inCommand(command);
  for (const word of words) if (/[${]/.test(word.text)) yield* inWord(word);
}

function* inCommand(command: Command): Generator<Bashism> {
  const [first, option] = command.words;
  const name = nameOf(command);
  const advice = BUILTINS.get(name);
  if (first && advice) yield { at: first, says: [name, NOT_FOUND, advice] };
  if (first && name === "source") yield { at: first, says: [name, NOT_FOUND, "Write a dot instead."], better: "." };
  if (name === "[" || name === "test") {
    for (const at of command.words.filter(({ text }) => text === "=="))
      yield { at, says: ["== in a test", "the test always fails", "Write =."], better: "=" };
  }
  if ((name === "[" || name === "test") && option?.text === "-a")
    yield { at: option, says: ["-a before a file", "the test always fails", "Write -e."], better: "-e" };
  if (option && name === "echo" && /^-n?en?$/.test(option.text))
    yield {
      at: option,
      says: [`echo ${option.text}`, `"${option.text}" is printed too`, "Use printf."],
      printing: command,
    };
  if (option && name === "read" && /^-r?[adnNst]/.test(option.text))
    yield { at: option, says: [`read ${option.text}`, "the option is refused", "Use read -r, with cut or set."] };
  if (name === "set" && command.words.some(({ text }) => text === "pipefail"))
    yield { at: command, says: ["pipefail", "older versions stop here", "Pass the data through a file."] };
  for (const at of command.assignments.filter(({ text }) => /^\w+\+=[^(]/.test(text)))
    yield { at, says: ["+= in the shell", NOT_FOUND, 'Write NAME="$NAME more".'] };
  for (const at of name === "local" ? command.words.filter(({ text }) => /^\w+=\$[@*]$/.test(text)) : []) {
    const better = at.text.replace(/\$./, '"$*"');
    yield { at, says: ["local without quotes", "older versions take only the first word", `Write ${better}.`], better };
  }
  for (const { operator, target } of command.redirections) {
    if (operator.text === "<<<") yield { at: operator, says: ["<<<", SYNTAX, "Use echo and a pipe."] };
    if (!operator.text.startsWith("&>") || !target) continue;
    const better = `${operator.text.slice(1)} ${target.text} 2>&1`;
    yield {
      at: { start: operator.start, end: target.end },
      says: [operator.text, "the command runs in the background, and counts as a success", `Write ${better}.`],
      better,
    };
  }
}

function* inWord(word: Word): Generator<Bashism> {
  const pieces = wordPieces(word.text);
  for (const { kind, text, start, end } of pieces) {
    const at = { start: word.start + start, end: word.start + end };
    if (kind === "escapes") yield { at, says: ["$'...'", "the $ and the backslashes stay", "Use printf."] };
    if (kind !== "parameter") continue;
    if (PARAMETER.test(text)) yield { at, says: [text, 'it is a "Bad substitution"', "Use sed, cut or tr."] };
    if (BASH_VARIABLE.test(text)) yield { at, says: [text, "it is empty", "Get the value from a command."] };
  }
  const bare = pieces.map(({ kind, quoted, text }) => (kind === "literal" && !quoted ? text : "_")).join("");
  if (/\{[^{}\s]*(?:,|\w\.\.\w)[^{}\s]*\}/.test(bare) && !/^\w+=/.test(bare))
    yield { at: word, says: ["A list in braces", "the braces stay in the name", "Write each name out."] };
}
