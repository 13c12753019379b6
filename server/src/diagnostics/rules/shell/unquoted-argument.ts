/** `NAME=${VALUE}` among the arguments for a build system, where the value has several words. */
import { display, wordsOf } from "../../../datastore/model";
import { matchesIn } from "../../evidence/names/references";
import type { Rule } from "../../rule";
import { quoted, replacement } from "../../wording";

const ARGUMENTS = /^(?:EXTRA_OE(?:CONF|CMAKE|MESON|MAKE|SCONS)|CACHED_CONFIGUREVARS)$/;
const ARGUMENT = /(?<![^\s,])([-\w:]+=)\$\{(\w+)\}(?![^\s,\\])/g;

export const unquotedArgument: Rule = {
  code: "unquoted-argument",
  severity: "warning",
  summary: "An argument for the build system lacks quotes around a value of several words.",
  explanation: `\`EXTRA_OEMAKE\`, \`EXTRA_OECONF\` and their like become a part of a shell command. Of \`CC=\${CC}\` the shell then
passes only the first word as the value, and the compiler's flags as arguments of their own.`,
  example: {
    wrong: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=${TOOL}"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
    right: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=\'${TOOL}\'"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
  },
  unanimous: true,
  standsAlone: true,
  *recipe({ assignments, store }) {
    for (const definition of assignments.filter(({ name }) => ARGUMENTS.test(name))) {
      const { source, statement } = definition;
      for (const { match, span, inPython } of matchesIn(definition, ARGUMENT)) {
        const [, option = "", name = ""] = match;
        const above = source.text.slice(statement.value.start, span.start);
        if (inPython || /['"]/.test(above.replace(/\$\{@[^}]*\}|'[^']*'|"[^"]*"/g, ""))) continue;
        const value = store.read(name).unknown ? "" : store.text(name);
        const several = wordsOf(value.replace(/`[^`]*`|\$\([^)]*\)/g, "output")).length > 1;
        if (/^\s*['"\\]/.test(value) || !(several || display(store.getRaw(name)).startsWith("${CCACHE}"))) continue;
        const what = several ? `is ${quoted(value)}` : "has several words once ccache is on";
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
