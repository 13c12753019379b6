/** An argument for configure, CMake, Meson or make that the tool cannot read as it was meant. */
import type { Datastore } from "../../../datastore/datastore";
import { display, wordsOf } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { matchesIn } from "../../evidence/names/references";
import type { Report, Rule } from "../../rule";
import { quoted, replacement } from "../../wording";

const ARGUMENTS = /^(?:EXTRA_OE(?:CONF|CMAKE|MESON|MAKE|SCONS)|PACKAGECONFIG_CONFARGS|CACHED_CONFIGUREVARS)$/;
const WORD = /(?<![^\s,])[-\w][^\s,\\]*/g;

export const buildArgument: Rule = {
  code: "build-argument",
  severity: "warning",
  summary: "An argument for the build system is malformed, or lacks quotes around a value of several words.",
  explanation: `It is looked for in \`EXTRA_OECONF\` and its like, and in the arguments of \`PACKAGECONFIG\` options, on or off:
\`-enable-x\` with one dash, \`-D-Dx\`, \`-DX\` with no value, a name that repeats its start, and \`CC=\${CC}\` without quotes,
of which the shell passes only the first word as the value.`,
  example: {
    wrong: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=${TOOL}"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
    right: 'TOOL = "gcc -m32"\nEXTRA_OEMAKE = "CC=\'${TOOL}\'"\ndo_compile() {\n    make ${EXTRA_OEMAKE}\n}',
  },
  *recipe({ definitions, store }) {
    for (const { statement, ...definition } of definitions) {
      if (statement.kind !== "assignment" || definition.parts.some(({ text }) => text === "remove")) continue;
      if (statement.flag ? definition.name === "PACKAGECONFIG" : ARGUMENTS.test(definition.name))
        yield* judge(store, { ...definition, statement });
    }
  },
};

function* judge(store: Datastore, definition: Definition<Assignment>): Generator<Report> {
  const { source, statement, name } = definition;
  const needsValues = statement.flag ? store.inherits("cmake") || store.inherits("meson") : /CMAKE|MESON/.test(name);
  for (const { match, span, inPython } of matchesIn(definition, WORD)) {
    const above = source.text.slice(statement.value.start, span.start);
    if (inPython || /['"]/.test(above.replace(/\$\{@[^}]*\}|'[^']*'|"[^"]*"/g, ""))) continue;
    const [message, better] = malformed(match[0], needsValues) ?? unquoted(store, match[0]) ?? [];
    if (message === undefined) continue;
    const fixes = better === undefined ? [] : [{ ...replacement(span, better), guess: true }];
    yield { source, span, message: better === undefined ? message : `${message} Write ${better}.`, fixes };
  }
}

function malformed(word: string, needsValues: boolean): [message: string, better?: string] | undefined {
  if (/^(?:-|-{3,})(?:enable|disable|with|without)-\w/.test(word))
    return ["This option takes two dashes.", word.replace(/^-+/, "--")];
  if (/^-D-D|^--D[A-Z]/.test(word)) return ["This does not start with a plain -D.", word.replace(/^-D?-D/, "-D")];
  const [, start = "", repeated] = /^(-D|--)([A-Za-z]+[_-][A-Za-z]+[_-]|(?:en|dis)able-)\2/.exec(word) ?? [];
  if (repeated !== undefined) return [`The name has ${repeated} twice.`, start + word.slice(start.length + repeated.length)];
  if (!needsValues || !/^-D[\w-]+$/.test(word)) return undefined;
  const better = word.replace(/[_-](ON|OFF|true|false|enabled|disabled)$/, "=$1");
  return [`${word} has no =VALUE, which CMake and Meson refuse.`, better === word ? undefined : better];
}

function unquoted(store: Datastore, word: string): [message: string, better: string] | undefined {
  const [, option, name = ""] = /^([-\w:]+=)\$\{(\w+)\}$/.exec(word) ?? [];
  if (option === undefined || store.read(name).unknown) return undefined;
  const value = store.text(name);
  // A compiler is one word only until ccache or an architecture's flags join it.
  const mayGrow = display(store.getRaw(name)).startsWith("${CCACHE}");
  if (/^\s*['"\\]/.test(value) || (wordsOf(value).length < 2 && !mayGrow)) return undefined;
  const what = wordsOf(value).length < 2 ? "has several words once ccache is on" : `is ${quoted(value)}`;
  return [`${name} ${what}, and without quotes only the first word goes to ${option}.`, `${option}'\${${name}}'`];
}
