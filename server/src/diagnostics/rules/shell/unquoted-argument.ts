/** `NAME=${VALUE}` among the arguments for a build system, where the value has several words. */
import { display, wordsOf } from "../../../datastore/model";
import type { CheckedRecipe } from "../../checked-recipe";
import { matchesIn } from "../../evidence/names/references";
import { shellFunctions, siteOf } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";
import { quoted, replacement } from "../../wording";

const ARGUMENTS = /^(?:EXTRA_OE(?:CONF|CMAKE|MESON|MAKE|SCONS)|CACHED_CONFIGUREVARS)$/;
const ARGUMENT = /(?<![^\s,])([-\w:]+=)\$\{(\w+)\}(?![^\s,\\])/g;

export const unquotedArgument: Rule = {
  code: "unquoted-argument",
  severity: "warning",
  summary:
    "An argument for the build system, or an assignment in a shell function, lacks quotes around a value of several words.",
  explanation: `\`EXTRA_OEMAKE\`, \`EXTRA_OECONF\` and their like become a part of a shell command. Of \`CC=\${CC}\` the shell then
passes only the first word as the value, and the compiler's flags as arguments of their own. At the \`;\` of a list for CMake it ends the command. In a shell function,
\`NAME=\${VALUE}\` runs the second word as a command, or gives it to \`make\` as an argument of its own.`,
  example: {
    wrong: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=${TOOL}"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
    right: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=\'${TOOL}\'"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    const { assignments, store } = checked;
    yield* inFunctions(checked);
    for (const definition of assignments.filter(({ name }) => ARGUMENTS.test(name))) {
      const { source, statement } = definition;
      for (const { match, span, inPython } of matchesIn(definition, ARGUMENT)) {
        const [, option = "", name = ""] = match;
        const above = source.text.slice(statement.value.start, span.start);
        if (inPython || /['"]/.test(above.replace(/\$\{@[^}]*\}|'[^']*'|"[^"]*"/g, ""))) continue;
        const value = store.read(name).unknown ? "" : store.text(name);
        const several = wordsOf(value.replace(/`[^`]*`|\$\([^)]*\)/g, "output")).length > 1;
        const ends = /[^\\];./.test(value);
        if (/^\s*['"\\]/.test(value) || !(several || ends || display(store.getRaw(name)).startsWith("${CCACHE}")))
          continue;
        const what = several || ends ? `is ${quoted(value)}` : "has several words once ccache is on";
        const better = `${option}'\${${name}}'`;
        yield {
          source,
          span,
          message: `${name} ${what}, and without quotes only the first word goes to ${option}. Write ${better}.`,
          fixes: [{ ...replacement(span, better), guess: true }],
        };
      }
    }
  },
};

function* inFunctions(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  for (const shell of checked.once(shellFunctions)) {
    for (const { assignments, words } of shell.script.commands) {
      const given = /^(?:export|(?:oe_run)?make)$/.test(words[0]?.text ?? "") ? words.slice(1) : [];
      for (const word of words.length === 0 ? assignments : given) {
        const [, target = "", name] = /^(\w+)=\$\{(\w+)\}$/.exec(word.text) ?? [];
        const value = name === undefined || store.read(name).unknown ? "" : store.text(name);
        if (wordsOf(value).length < 2 || /['"`\\(=]/.test(wordsOf(value)[0] ?? "")) continue;
        const [site, better] = [siteOf(shell, word), `${target}="\${${name ?? ""}}"`];
        const message = `${name ?? ""} is ${quoted(value)}, and without quotes ${target} gets only the first word. Write ${better}.`;
        yield { ...site, message, fixes: [{ ...replacement(site.span, better), guess: true }] };
      }
    }
  }
}
