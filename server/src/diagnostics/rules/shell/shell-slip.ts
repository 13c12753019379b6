/** Shell commands that parse, and do something else than they seem to. */
import { escaped } from "../../../analysis/texts";
import type { Command } from "../../../syntax/shell-steps";
import { wordPieces } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { slipFor } from "../../evidence/names/near-names";
import { filesRead } from "../../evidence/names/readers";
import { isShellVariable, readsScript } from "../../evidence/names/references";
import { nameOf, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";
import { brokenLine, strandedRedirection } from "./broken-lines";
import { emptiedInput, printedEdit, quotedPattern, type Slip } from "./file-slips";
import { quotedLists, strayBraces, unsetInPaths, unusedLoopVariables } from "./word-slips";

export const shellSlip: Rule = {
  code: "shell-slip",
  severity: "warning",
  summary: "A shell command is written in a way that cannot be meant.",
  explanation: `These are: a misspelt \`$name\` of the function's own, one in an installed path that nothing sets, or one with only its closing brace; a loop over a list in quotes, or one whose body misnames its variable; an assignment with blanks around its \`=\`, as BitBake's have; options or a redirection on a line of their own,
after a lost \`\\\`; a \`\\\` that joins two commands into one; a mode without its \`-m\`, or the reverse, or a file's mode for a whole tree; a long option
with one dash; a pattern for \`find -name\` or \`tr\` without quotes; \`find A -o B -delete\`, which acts only on B; \`echo\` of a \`\\n\` into a file;
\`rmdir -p\` of a path whose top cannot be removed, and \`rm\` without \`-r\` of a folder that the function has made;
a pattern in quotes for \`cp\` or \`install\`; \`sed\` without \`-i\`, or with \`>\` into the file that it reads; \`sudo\` in \`do_install\`; \`sed -ie\` on an installed file, which leaves a backup
in the package; and, as information, \`chown user.group\` and such a pattern where \`find\` searches another folder.`,
  example: { wrong: 'do_compile() {\n    MODE = "fast"\n}', right: 'do_compile() {\n    MODE="fast"\n}' },
  standsAlone: true,
  yieldsTo: "unset-variable",
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      const misspelt = [...misspeltVariables(checked, shell)];
      yield* misspelt.length > 0 ? misspelt : unsetInPaths(checked, shell);
      yield* strayBraces(checked, shell);
      yield* quotedLists(checked, shell);
      yield* unusedLoopVariables(checked, shell);
      for (const command of shell.script.commands) {
        const code = shell.statement.body.text;
        const slip: Slip | undefined =
          spacedAssignment(command) ??
          brokenLine(code, command) ??
          strandedRedirection(code, command, shell.script.commands) ??
          misplacedMode(command) ??
          misreadArgument(command) ??
          barePattern(command) ??
          looseAlternative(command) ??
          hopelessRemoval(shell, command) ??
          escapeInEcho(command) ??
          quotedPattern(command) ??
          emptiedInput(command) ??
          printedEdit(shell, command) ??
          (shell.name === "do_install" ? needlessSudo(command) : undefined);
        if (!slip) continue;
        const site = siteOf(shell, slip.at);
        const fixes = slip.better === undefined ? [] : [{ ...replacement(site.span, slip.better), guess: slip.guess }];
        yield { ...site, message: slip.message, fixes, atMost: slip.harmless ? "information" : undefined };
      }
    }
  },
};

function* misspeltVariables(checked: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const { store } = checked;
  const assigned = shell.script.commands.flatMap(({ assignments }) =>
    assignments.map(({ text }) => text.replace(/=.*/s, "")),
  );
  if (assigned.length === 0 || readsScript(shell)) return;
  for (const word of shell.script.words.filter(({ text }) => text.includes("$"))) {
    for (const { kind, text, start } of wordPieces(word.text)) {
      // A name in capitals and braces may be one that users set for BitBake.
      const name = kind === "parameter" ? /^\$(?:\{(?=[a-z]))?(\w+)\}?$/.exec(text)?.[1] : undefined;
      const meant =
        name &&
        !assigned.includes(name) &&
        !store.table.get(name) &&
        (slipFor(name, assigned) ?? cutShort(name, assigned) ?? neverUsed(shell, name, assigned));
      if (!meant || isShellVariable([shell.source, ...checked.once(filesRead)], name)) continue;
      const at = word.start + start + text.indexOf(name);
      const site = siteOf(shell, { start: at, end: at + name.length });
      const fixes = [{ ...replacement(site.span, meant), guess: true }];
      yield { ...site, message: `Nothing sets ${name}, so it is empty. Did you mean ${meant}?`, fixes };
    }
  }
}

/** As `type_id` is for `type_idx`. */
function cutShort(name: string, assigned: string[]): string | undefined {
  return name.length > 4 ? assigned.find((other) => other.slice(0, -1) === name && /[a-z]$/.test(other)) : undefined;
}

/** A name that is set and never used needs less likeness to be the one that was meant. */
function neverUsed({ source }: ShellFunction, name: string, assigned: string[]): string | undefined {
  const isUsed = (other: string): boolean =>
    new RegExp(`(?:\\$\\{?|\\bexport\\b.*\\b)${escaped(other)}\\b`).test(source.text);
  const meant = name.length > 3 ? nearest(name, assigned, name.length > 7 ? 2 : 1) : undefined;
  return meant === undefined || isUsed(meant) ? undefined : meant;
}

function spacedAssignment(command: Command): Slip | undefined {
  const exported = /^(?:export|local)$/.test(nameOf(command));
  const [name, operator, value] = command.words.slice(exported ? 1 : 0);
  if (!name || !operator || !/^[+?:]?=$/.test(operator.text)) return undefined;
  if (!/^[A-Za-z_]\w*$/.test(name.text) || /^(?:echo|printf|grep|tr|bb\w+)$/.test(name.text)) return undefined;
  return {
    at: { start: name.start, end: value?.start ?? operator.end },
    message: `Inside a shell function this is no assignment, and the command fails. Write ${name.text}=value, with no blanks.`,
    better: operator.text === "=" ? `${name.text}=` : undefined,
  };
}

function misplacedMode(command: Command): Slip | undefined {
  const name = nameOf(command);
  const [, first] = command.words;
  if (name === "touch" && first && /^0?[4-7][0-7]{2}$/.test(first.text))
    return { at: first, message: `touch takes no mode, and makes a file named ${first.text}. Use chmod.` };
  const flat = name === "chmod" ? command.words.find(({ text }) => /^0?[046]{3}$/.test(text)) : undefined;
  if (flat && command.words.some(({ text }) => text === "-R") && !/\.\w+"?$/.test(command.words.at(-1)?.text ?? ""))
    return { at: flat, message: "With -R the folders get this mode too, and cannot be entered. Use a mode with X." };
  if (name !== "install" && name !== "mkdir") return undefined;
  for (const [index, at] of command.words.entries()) {
    const before = command.words[index - 1]?.text ?? "";
    if (/^-[a-zA-Z]*m$/.test(before) && at.text.includes("/") && !at.text.includes("${@") && !/\$\(|`/.test(at.text))
      return {
        at,
        message: `-m takes the next word as the mode, so ${name} fails. Put a mode such as 0644 before this.`,
      };
    if (/^-[a-zA-Z]*m$/.test(before) ? /^\d*[89]\d*$/.test(at.text) : /^-m\d*[89]\d*$/.test(at.text))
      return { at, message: `A mode has only the digits 0 to 7, so ${name} fails.` };
    if (!/^0?[4-7][0-7]{2}$/.test(at.text) || /^(?:-[a-zA-Z]*[mog]|--(?:mode|owner|group))$/.test(before)) continue;
    const message = `Without -m, ${name} takes ${at.text} for a name and not for the mode. Write -m ${at.text}.`;
    return { at, message, better: `-m ${at.text}`, guess: true };
  }
  return undefined;
}

function needlessSudo({ words: [first] }: Command): Slip | undefined {
  const message =
    "do_install already acts as root, and sudo fails there or leaves files that the build cannot remove. Leave it out.";
  return first?.text === "sudo" ? { at: first, message } : undefined;
}

function misreadArgument(command: Command): Slip | undefined {
  const { words } = command;
  const [first] = words;
  const tool = words.findIndex(({ text }) => /^(?:sed|cp|install|ln|mv|rm|rmdir|mkdir|chown|chmod)$/.test(text));
  const long = words.find(({ text }, index) => index > tool && /^-[a-z]{2,}-[a-z-]{4,}(?:=|$)/.test(text));
  if (long && (tool === 0 || (tool > 0 && first?.text === "eval"))) {
    const message = `With one dash, each letter of this is an option of its own. Write -${long.text}.`;
    return { at: long, message, better: `-${long.text}`, guess: true };
  }
  const backup = words.find(({ text }) => text === "-ie");
  if (nameOf(command) === "sed" && backup && words.at(-1)?.text.includes("${D}")) {
    const message = 'To sed, -ie asks for a backup whose name ends in "e", and that is installed too. Write -i -e.';
    return { at: backup, message, better: "-i -e" };
  }
  const owner = words.slice(1).find(({ text }) => !text.startsWith("-"));
  if (nameOf(command) !== "chown" || !owner || !/^\w+\.\w+$/.test(owner.text)) return undefined;
  const better = owner.text.replace(".", ":");
  return {
    at: owner,
    message: `A dot between user and group is obsolete, and chown warns of it. Write ${better}.`,
    better,
    harmless: true,
  };
}

/** dash makes a line end of `\n`, and bash does not. A printf in a script that is being written takes either. */
function escapeInEcho(command: Command): Slip | undefined {
  const [, ...words] = command.words;
  const writes = command.redirections.some(({ operator, target }) => /^>>?$/.test(operator.text) && target);
  if (nameOf(command) !== "echo" || !writes || /^-\w*e/.test(words[0]?.text ?? "")) return undefined;
  const at = words.find(
    ({ text }) => /^["']/.test(text) && !/\$\{@|\$\(|`|printf/.test(text) && /(?<!\\)\\[nt]/.test(text),
  );
  const message = "What echo writes for \\n and \\t depends on whether the host's /bin/sh is dash or bash. Use printf.";
  return at && { at, message };
}

/** A pattern that is meant for the program, and that the shell reads first. */
function barePattern(command: Command): Slip | undefined {
  const isPattern = (text: string, index: number): boolean =>
    nameOf(command) === "tr"
      ? /^\[[\w:-]+\]$/.test(text)
      : /^-i?name$/.test(command.words[index - 1]?.text ?? "") && /^[\w.+-]*\*[\w.*+-]*$/.test(text);
  const at = /^(?:tr|find)$/.test(nameOf(command)) && command.words.find(({ text }, index) => isPattern(text, index));
  if (!at) return undefined;
  const message = `If a file in the task's folder matches this, the shell puts its name here, and ${nameOf(command)} gets no pattern. Put it in quotes.`;
  // The files that find looks for elsewhere are seldom in the task's folder too.
  const harmless = nameOf(command) === "find" && !/^(?:\.|\$\{B\})\/?$/.test(command.words[1]?.text ?? "");
  return { at, message, better: `'${at.text}'`, harmless };
}

/** To `find`, the action after the last `-o` belongs to that alternative alone. */
function looseAlternative(command: Command): Slip | undefined {
  const texts = command.words.map(({ text }) => text);
  if (texts[0] !== "find" || texts.some((text) => /^(?:-prune|['"\\]*\(['"]?)$/.test(text))) return undefined;
  const action = texts.findIndex((text) => /^-(?:delete|exec|execdir|print0?)$/.test(text));
  const at = command.words.slice(0, Math.max(action, 0)).findLast(({ text }) => text === "-o" || text === "-or");
  const message = `${texts[action] ?? ""} acts only on what follows this. Put \\( and \\) around all the alternatives.`;
  return at && { at, message };
}

function hopelessRemoval({ script, statement }: ShellFunction, command: Command): Slip | undefined {
  const [name, ...rest] = command.words;
  const options = rest.flatMap(({ text }) => (text.startsWith("-") ? text : [])).join(" ");
  if (/^\s*\|\|/.test(statement.body.text.slice(command.end))) return undefined;
  if (name?.text === "rmdir" && /--parents|(?<!-)-v?p/.test(options) && !options.includes("--ignore")) {
    const at = rest.find(({ text }) => /^"?(?:\.\/|\$\{D\})/.test(text));
    const message = "rmdir goes on to each folder above this one, and fails at the first that it cannot remove.";
    const advice = at?.text.includes("${D}") ? "Add --ignore-fail-on-non-empty." : "Leave out the ./ at the start.";
    return at && { at, message: `${message} ${advice}` };
  }
  if (name?.text !== "rm" || /--recursive|--dir|(?<!-)-[a-z]*[rRd]/.test(options)) return undefined;
  const folders = script.commands
    .filter(
      ({ end, words }) =>
        end < command.start && /^(?:mkdir|install -d)\b/.test(`${words[0]?.text ?? ""} ${words[1]?.text ?? ""}`),
    )
    .flatMap(({ words }) => words.map(({ text }) => text));
  const at = rest.find(({ text }) => text.startsWith("${D}") && folders.includes(text));
  return at && { at, message: "This is a folder, which rm refuses to remove, even with -f. Add -r." };
}
