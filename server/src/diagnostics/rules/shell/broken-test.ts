/** A `[ ]` that cannot tell true from false. */
import type { SourceFile } from "../../../syntax/reader";
import type { Command, ShellScript } from "../../../syntax/shell-steps";
import { constantOf, wordPieces } from "../../../syntax/shell-words";
import type { Span, Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { nameOf, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import { taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

interface Flaw {
  at: Span;
  message: string;
  better?: string;
  /** In this build it happens to give the right answer. */
  harmless?: boolean;
}

const FAILS = "so the test always fails, and the task goes on.";
const COMPARISON = /^(?:==?|!=|-(?:eq|ne|lt|le|gt|ge))$/;
/** A call such as `bb.utils.contains`, with the two texts that it chooses between. */
const CHOICE =
  /^"?\$\{@ *(?:bb|oe)\.utils\.\w+\((?:[^(){}]|\$\{\w+\})*, *(['"]?)(\w*)\1 *, *(['"]?)(\w*)\3 *, *d *\) *\}"?$/;

export const brokenTest: Rule = {
  code: "broken-test",
  severity: "warning",
  summary: "A shell test always gives the same answer.",
  explanation: `\`[\` is a command, and \`]\` its last argument. With \`&&\` between them, or without a blank around a bracket
or an operator, the test is an error or a constant. So is a test of whether "true" or "false" is empty, and one whose
unquoted value is empty, or is a pattern that several files match. In an \`if\` that does not stop the task: the wrong branch is taken.`,
  example: {
    wrong: "do_compile() {\n    if [ -f a && -f b ]; then cat a b > c; fi\n}",
    right: "do_compile() {\n    if [ -f a ] && [ -f b ]; then cat a b > c; fi\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      for (const command of shell.script.commands) {
        const flaw = inBrackets(shell, command) ?? asCommand(command) ?? inOperands(checked, shell, command);
        if (!flaw) continue;
        const site = siteOf(shell, flaw.at);
        const fixes = flaw.better === undefined ? [] : [replacement(site.span, flaw.better)];
        // The branch has never run, so to mend the test changes what is built.
        yield {
          ...site,
          message: flaw.message,
          fixes: fixes.map((fix) => ({ ...fix, guess: true })),
          atMost: flaw.harmless ? "information" : undefined,
        };
      }
    }
  },
};

function inBrackets({ statement, script }: ShellFunction, command: Command): Flaw | undefined {
  const [first, last] = [command.words[0], command.words.at(-1)];
  if (!first || !last || !/^\[(?!\[)/.test(first.text)) return undefined;
  if (first.text !== "[")
    return { at: first, message: `A blank is missing after [, ${FAILS}`, better: `[ ${first.text.slice(1)}` };
  if (last.text === "]") return undefined;
  if (last.text.endsWith("]") && last.text !== "]]") {
    // An empty value leaves the bracket a word of its own, and the test of one word is true.
    const mayVanish = /^"?\$(?:\w+|\{[^}]*\})"?\]$/.test(last.text);
    const effect = mayVanish ? "so the test fails with an error message unless this value is empty." : FAILS;
    const harmless = mayVanish && command.words.length === 3 && command.words[1]?.text === "-z";
    return {
      at: last,
      message: `A blank is missing before ], ${effect}`,
      better: `${last.text.slice(0, -1)} ]`,
      harmless,
    };
  }
  const [gap, operator] = /^(?:\s|\\\n)*(&&|\|\|)/.exec(statement.body.text.slice(last.end)) ?? [];
  // An expansion may bring the bracket.
  if (gap === undefined && last.text.startsWith("${@")) return undefined;
  if (gap === undefined || operator === undefined)
    return { at: command, message: `This test does not end with ], ${FAILS} Put ] after its last word.` };
  const end = last.end + gap.length;
  const next = script.commands.find(({ start }) => start >= end);
  return {
    at: { start: end - operator.length, end },
    message: `The shell ends the command at ${operator}, before the ], ${FAILS} Write [ ... ] ${operator} [ ... ].`,
    better: next && nameOf(next) === "[" ? `] ${operator}` : `] ${operator} [`,
  };
}

function inOperands(checked: CheckedRecipe, shell: ShellFunction, command: Command): Flaw | undefined {
  const name = nameOf(command);
  if (name !== "[" && name !== "test") return undefined;
  const [redirected] = command.redirections.filter(({ operator }) => operator.end < (command.words.at(-1)?.end ?? 0));
  if (redirected && name === "[") {
    const { operator } = redirected;
    const better = operator.text === "<" ? "-lt" : "-gt";
    return { at: operator, message: `${operator.text} redirects to a file, even in a test. Write ${better}.`, better };
  }
  const tests: Word[][] = [[]];
  for (const word of command.words.slice(1, name === "[" ? -1 : undefined)) {
    if (word.text === "-a" || word.text === "-o") tests.push([]);
    else if (word.text !== "!") tests.at(-1)?.push(word);
  }
  return tests
    .map(
      (words) =>
        ofChoice(words) ??
        ofPattern(words) ??
        ofValue(checked, shell, words) ??
        constantTest(checked, shell.script, words),
    )
    .find((flaw) => flaw);
}

/** The shell puts all the files that match in the pattern's place. */
function ofPattern([operator, at, more]: Word[]): Flaw | undefined {
  if (
    !at ||
    more ||
    !/^-[ef]$/.test(operator?.text ?? "") ||
    !/\/\*(?:\.\w+)?$/.test(at.text) ||
    /["'`]|\$\{@/.test(at.text)
  )
    return undefined;
  return {
    at,
    message: `With two files that match, the test is an error and counts as false. Loop over the pattern, and test each file.`,
  };
}

function choicesOf(word: Word | undefined): [string, string] | undefined {
  const [, , yes, , no] = CHOICE.exec(word?.text ?? "") ?? [];
  return yes === undefined || no === undefined ? undefined : [yes, no];
}

function asCommand(command: Command): Flaw | undefined {
  const [first, second] = command.words;
  if (first && command.words.length === 3 && /^"?\$/.test(first.text) && COMPARISON.test(second?.text ?? ""))
    return { at: command, message: `Without [ ] around it this is run as a command, ${FAILS}` };
  if (first?.text === "[" && second?.text === "test" && /^-[a-z]$/.test(command.words[2]?.text ?? ""))
    return { at: second, message: `[ is already the command test, ${FAILS} Remove this word.` };
  const [name, next] = first?.text === "[" ? command.words.slice(second?.text === "!" ? 2 : 1) : [];
  const isProgram = name && /^(?:[a-z]\w*_\w+|find|grep|ls|which|command|cmp|diff)$/.test(name.text);
  if (name && next && isProgram && !COMPARISON.test(next.text) && /^["$\w/-]/.test(next.text))
    return { at: name, message: `[ does not run ${name.text}, ${FAILS} Leave out the brackets.` };
  const isOdd = (text: string): boolean =>
    /^(?:[01]|True|False|yes|no)$/.test(text) || (nearest(text, ["true", "false"], 1) ?? text) !== text;
  const choices = second ? undefined : choicesOf(first);
  if (first && choices?.includes("") && choices.some((text) => text === "true" || text === "false"))
    return {
      at: first,
      message:
        "Where this gives nothing, the shell finds no command, and refuses the function. Let it choose between 'true' and 'false'.",
    };
  const odd = choices?.find(isOdd);
  if (!first || odd === undefined) return undefined;
  return { at: first, message: `The shell runs ${odd} as a command. Let this choose between 'true' and 'false'.` };
}

function ofChoice(words: Word[]): Flaw | undefined {
  const at = words.find(choicesOf);
  const choices = choicesOf(at);
  if (!at || !choices) return undefined;
  const [first, second] = words.filter((word) => word !== at).map(constantOf);
  const both = `"${choices[0]}" or "${choices[1]}"`;
  if ((words.length === 1 || (words.length === 2 && /^-[nz]$/.test(first ?? ""))) && !choices.includes(""))
    return {
      at,
      message: `The test only asks whether this is empty, and it is ${both}, so the answer is always the same. Compare it: = "${choices[0]}".`,
    };
  if (words.length === 3 && choices.includes("") && !at.text.startsWith('"')) {
    const better = `"${at.text}"`;
    return { at, message: "Where this is empty it vanishes, and the test is an error. Put quotes around it.", better };
  }
  const other = at === words[0] ? second : first;
  if (words.length !== 3 || !/^(?:==?|!=)$/.test(words[1]?.text ?? "") || other === undefined) return undefined;
  const message = `This is ${both}, and never "${other}", so the answer is always the same.`;
  return choices.includes(other) ? undefined : { at, message: `${message} Compare it with one of the two.` };
}

/** What BitBake puts into the test in this build. */
function ofValue(checked: CheckedRecipe, shell: ShellFunction, words: Word[]): Flaw | undefined {
  const { store } = checked;
  const { source, statement } = shell;
  const [left, middle, right] = words;
  if (!left || words.length > 3) return undefined;
  const text = middle && right && [left, right].find((word) => /^[A-Za-z]/.test(constantOf(word) ?? ""));
  if (text && /^-(?:eq|ne)$/.test(middle.text)) {
    const better = middle.text === "-eq" ? "=" : "!=";
    return { at: middle, message: `${middle.text} compares only numbers, ${FAILS} Write ${better}.`, better };
  }
  const at = middle && !right ? middle : left;
  const ofLength = !middle || (!right && /^-[nz]$/.test(left.text) && middle.text.startsWith('"'));
  const asked = ofLength || (right ? COMPARISON.test(middle.text) : /^-[defx]$/.test(left.text));
  const value = asked && /^"?\$\{\w+\}"?$/.test(at.text) ? expandKnown(store, at.text) : undefined;
  if (value === undefined) return undefined;
  if (ofLength) {
    const message = `The test only asks whether this is empty, and ${value} is not. Compare the value with =.`;
    return /^"?(?:false|no)"?$/i.test(value) || (/^"?0"?$/.test(value) && !isUsedAsValue(shell, at))
      ? { at, message }
      : undefined;
  }
  if (value.trim() !== "") return undefined;
  const better = `"${at.text}"`;
  if (right && isEmptyByDefault(source, at.text))
    return {
      at,
      message: `${at.text} is empty by default. Without quotes it then vanishes, and the test is an error. Write ${better}.`,
      better,
    };
  if (right && (middle.text !== "!=" || !constantOf(right))) return undefined;
  // Another test may keep this one from running while the value is empty.
  const isRun = ({ place, when, parameters }: TaskRun): boolean =>
    place?.statement === statement &&
    when === "always" &&
    parameters.some(({ word }) => word.start === (right ?? left).start);
  if (statement.body.text.includes(better) || checked.base.skip || !checked.once(taskRuns).some(isRun))
    return undefined;
  const message = `${at.text} is empty in this build. Without quotes it vanishes, and the test gives the wrong answer. Write ${better}.`;
  return { at, message, better };
}

/** Then 0 is a number, such as an offset, and the test rightly asks whether one was given. */
function isUsedAsValue({ script }: ShellFunction, tested: Word): boolean {
  const reference = tested.text.replaceAll('"', "");
  return script.commands
    .filter((command) => !/^(?:\[|test|bb[a-z]+)$/.test(nameOf(command)))
    .some(({ words, assignments }) => [...words, ...assignments].some(({ text }) => text.includes(reference)));
}

/** The file itself gives it that default, and nowhere asks whether it is set. */
function isEmptyByDefault({ statements, text }: SourceFile, reference: string): boolean {
  const name = reference.slice(2, -1);
  const isDefault = statements.some(
    (one) =>
      one.kind === "assignment" && one.key.text === name && one.operator.startsWith("?") && one.value.text === "",
  );
  return isDefault && !new RegExp(`-[nz] +"?\\$\\{${name}\\}|['"]${name}['"]`).test(text);
}

function constantTest({ store }: CheckedRecipe, { words: all }: ShellScript, words: Word[]): Flaw | undefined {
  const [left, middle, right] = words;
  if (!left || words.length > 3) return undefined;
  const pieces = wordPieces(left.text);
  if (!middle && /^"?(?:`|\$\()\s*grep\s+-\w*q[^|;&]*$/.test(left.text))
    return {
      at: left,
      message:
        "grep -q prints nothing, so the answer is always the same. Put the command itself after if, without [ ].",
    };
  if (!middle && pieces.some(({ kind, quoted, text }) => kind === "literal" && !quoted && text.includes("=")))
    return { at: left, message: "Without blanks around its = this is one word, so the test is always true." };
  // After a shell has split it, an empty word is gone, and `[ -n ]` is true.
  if (middle && !right && left.text === "-n" && /^\$(?:\w+|\{\w+\})$/.test(middle.text)) {
    const message = `Without quotes this test is true even when ${middle.text} is empty. Write "${middle.text}".`;
    const harmless = middle.text.startsWith("${") && Boolean(expandKnown(store, middle.text)?.match(/^\S+$/));
    return { at: middle, message, better: `"${middle.text}"`, harmless };
  }
  const operands = right && COMPARISON.test(middle?.text ?? "") ? [left, right] : [];
  if (middle && !right && /^-[nz]$/.test(left.text)) operands.push(middle);
  if (operands.length === 0 || operands.some((word) => constantOf(word) === undefined)) return undefined;
  for (const word of operands) {
    const name = /^\{?(\w+)\}?$/.exec(constantOf(word) ?? "")?.[1] ?? "";
    if (!store.table.get(name) && !all.some(({ text }) => name !== "" && text.startsWith(`${name}=`))) continue;
    const message = `This tests the word ${name}, so the answer is always the same. For its value write "\${${name}}".`;
    return { at: word, message, better: `"\${${name}}"` };
  }
  return undefined;
}
