/** A function that is called in a loop sets the loop's own variable. */
import { escaped } from "../../../analysis/texts";
import type { Command } from "../../../syntax/shell-steps";
import { nameOf, shellFunctions, siteOf, stepsIn, type ShellFunction } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";

export const clobberedVariable: Rule = {
  code: "clobbered-variable",
  severity: "warning",
  summary: "A function that is called in a loop overwrites the loop's variable or counter.",
  explanation: `A shell's variables are global unless they are declared \`local\`. It is reported where the function starts a counter or
a loop of its own under that name, and the caller's loop reads the name after the call.`,
  example: {
    wrong:
      "pack() {\n    for f in a b; do echo $f; done\n}\ndo_compile() {\n    for f in x y; do\n        pack\n        cp $f out\n    done\n}",
    right:
      "pack() {\n    local f\n    for f in a b; do echo $f; done\n}\ndo_compile() {\n    for f in x y; do\n        pack\n        cp $f out\n    done\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    const all = checked.once(shellFunctions);
    for (const shell of all.length > 1 ? all : []) {
      for (const loop of stepsIn(shell.script.steps).filter((step) => step.kind === "for")) {
        const commands = stepsIn(loop.body).filter((step) => step.kind === "command");
        const names = [loop.variable, ...commands.flatMap(counterOf)];
        for (const call of commands) {
          const called = all.find((other) => other !== shell && other.key.text === nameOf(call));
          const end = commands.at(-1)?.end ?? 0;
          if (called) yield* judge(shell, call, called, names, shell.statement.body.text.slice(call.end, end));
        }
      }
    }
  },
};

function* judge(
  shell: ShellFunction,
  call: Command,
  called: ShellFunction,
  names: string[],
  rest: string,
): Generator<Report> {
  const code = called.statement.body.text;
  const name = names.map(escaped).find((one) => {
    const starts = new RegExp(`^\\s*(?:${one}=\\d+\\s*$|for ${one} in )`, "m").test(code);
    const next = new RegExp(`\\$\\{?${one}\\b|\\(\\( *${one}\\b|\\b${one}=(?!.*\\b${one}\\b)|for ${one} in `).exec(
      rest,
    )?.[0];
    return starts && /^[$(]/.test(next ?? "") && !new RegExp(`\\blocal\\b.*\\b${one}\\b`).test(code);
  });
  const [word] = call.words;
  if (name === undefined || !word) return;
  const message = `${word.text} sets ${name} too, and this loop then goes on with that value. Put "local ${name}" into ${word.text}.`;
  yield { ...siteOf(shell, word), message };
}

/** The name of an assignment that reads it, as `i=$(expr $i + 1)` does. */
function counterOf({ assignments, words }: Command): string[] {
  return words.length > 0 ? [] : assignments.flatMap(({ text }) => /^(\w+)=.*\b\1\}? *\+ *1/.exec(text)?.[1] ?? []);
}
