/** What BitBake itself warns of while it reads a file, on the releases that do. */
import { posix } from "node:path";
import { textOf } from "../../../analysis/texts";
import { allInclusions } from "../../../evaluate/results";
import { parseOldAddtask, withComment } from "../../../evaluate/tasks";
import type { Directive } from "../../../syntax/statements";
import type { Workspace } from "../../../workspace/workspace";
import { blameWithin } from "../../blame";
import { asEdit, JOINING } from "../../edits";
import type { Rule } from "../../rule";
import { quoted, replacement } from "../../wording";

const operatorSpacing: Rule = {
  code: "operator-spacing",
  severity: "warning",
  summary: "An assignment lacks a space before or after its operator.",
  explanation: "BitBake warns of it since whinlatter. Older releases are not checked.",
  *file({ workspace, source }) {
    if (!warnsOfSpacing(workspace)) return;
    for (const statement of source.statements) {
      if (statement.kind !== "assignment") continue;
      const { operator, operatorSpan: span } = statement;
      // kas writes the line for its `machine` and `distro` by itself.
      if (span.start === span.end) continue;
      const [before, after] = [span.start - 1, span.end].map((at) =>
        /[\s\\]/.test(source.text.charAt(at)) ? "" : " ",
      );
      if (!before && !after) continue;
      const fixes = [replacement(span, `${before ?? ""}${operator}${after ?? ""}`, "Add the spaces")];
      yield { source, span, message: `BitBake warns unless \`${operator}\` has a space on each side.`, fixes };
    }
  },
};

/** The warning came to BitBake's master while that still had the version of a release without it. */
function warnsOfSpacing(workspace: Workspace): boolean {
  const { bitbake, dialect } = workspace.layout;
  if (dialect.warnsOfSpacing || bitbake === undefined) return dialect.warnsOfSpacing;
  return textOf(workspace, `${bitbake}/lib/bb/parse/parse_py/ConfHandler.py`).includes("lack of whitespace");
}

const operatorCombination: Rule = {
  code: "operator-combination",
  severity: "warning",
  summary: "`:append`, `:prepend` or `:remove` is combined with `+=`, `=+`, `.=`, `=.` or `?=`.",
  explanation: "BitBake warns of it since kirkstone. The operator only adds a space, or does nothing.",
  example: { wrong: 'DEPENDS:append += "zlib"', right: 'DEPENDS:append = " zlib"' },
  *file({ workspace, source }) {
    if (!workspace.layout.dialect.warnsOfCombination) return;
    for (const statement of source.statements) {
      if (statement.kind !== "assignment" || !(statement.operator in JOINING || statement.operator === "?=")) continue;
      const { key, flag, operator, operatorSpan } = statement;
      const [edit] = /:(?:append|prepend|remove)/.exec(key.text) ?? [];
      if (!edit) continue;
      // With a `${...}` after the keyword it is an ordinary key until key expansion, and two such lines do add up.
      const guess = flag !== undefined || /[A-Z]/.test(key.text.slice(key.text.indexOf(edit)));
      yield {
        source,
        span: operatorSpan,
        message: `BitBake warns of \`${edit}\` with \`${operator}\`. Write \`=\`, with any space inside the quotes.`,
        fixes: [{ ...asEdit(statement, key.text), title: "Change to =", guess }],
      };
    }
  },
};

const pythonTab: Rule = {
  code: "python-tab",
  severity: "warning",
  summary: "A Python function is indented with tabs.",
  explanation: "BitBake warns of each such line. One finding stands for the whole function.",
  example: { wrong: "python () {\n\tpass\n}", right: "python () {\n    pass\n}" },
  *file({ source }) {
    for (const statement of source.text.includes("\t") ? source.statements : []) {
      if (statement.kind !== "def" && !(statement.kind === "function" && statement.python)) continue;
      const { start, end } = statement.body;
      const edits = [...source.text.slice(start, end).matchAll(/^ *\t[ \t]*(?=\S)/gm)].map(({ 0: indent, index }) => ({
        start: start + index,
        end: start + index + indent.length,
        text: indent.replaceAll("\t", "    "),
      }));
      const [first] = edits;
      if (!first) continue;
      // A line may be part of a string of several lines.
      const fixes = [{ title: "Indent with spaces", edits, guess: true }];
      yield { source, span: first, message: "BitBake warns of tabs in Python. Indent with four spaces.", fixes };
    }
  },
};

const ignoredTaskWords: Rule = {
  code: "ignored-task-words",
  severity: "warning",
  summary: "An older release reads only a part of an `addtask` or `deltask` line.",
  explanation: `Before styhead, \`addtask\` takes one name, which ends at a dash or a \`$\`, and one \`before\` and \`after\` each.
In dunfell \`deltask\` takes one name too.`,
  *file({ workspace, source }) {
    const { addtaskLists, deltaskLists } = workspace.layout.dialect;
    for (const statement of addtaskLists ? [] : source.statements) {
      if (statement.kind !== "directive") continue;
      if (statement.keyword !== "addtask" && (statement.keyword !== "deltask" || deltaskLists)) continue;
      const message = lostWords(statement);
      if (message) yield { source, span: statement.argument, message };
    }
  },
};

function lostWords(directive: Directive): string | undefined {
  const { tasks, ignored } = parseOldAddtask(withComment(directive));
  const [task] = tasks;
  if (task === undefined) return undefined;
  if (ignored) {
    const advice = "Write one task a line, with `_` for a dash, and a comment on a line of its own.";
    return `This BitBake reads only the name ${task}, and warns that it ignores ${quoted(ignored)}. ${advice}`;
  }
  const twice = ["before", "after"].find((word) => directive.words.filter(({ text }) => text === word).length > 1);
  return twice && `This BitBake warns of a second \`${twice}\`. List all the tasks after the first.`;
}

const taskFlagValue: Rule = {
  code: "task-flag-value",
  severity: "warning",
  summary: 'A task\'s `noexec`, `nostamp` or `fakeroot` flag is something other than "1".',
  explanation: 'BitBake warns of it since honister. Any value turns the flag on, even "0".',
  *recipe({ definitions, store, base }) {
    if (!store.context.dialect.warnsOfTaskFlags || base.skip) return;
    for (const { source, statement, key } of definitions) {
      if (statement.kind !== "assignment" || !/^(?:noexec|nostamp|fakeroot)$/.test(statement.flag?.text ?? ""))
        continue;
      const flag = statement.flag?.text;
      const { value, unknown } = store.read(key.text, flag);
      if (typeof value !== "string" || value === "1" || unknown || !store.list("__BBTASKS").includes(key.text))
        continue;
      const advice = `Write "1", or turn it off with \`unset ${key.text}[${flag ?? ""}]\`.`;
      yield {
        source,
        span: statement,
        message: `BitBake warns of ${quoted(value)} here, and takes it as on. ${advice}`,
      };
    }
  },
};

const duplicateInclude: Rule = {
  code: "duplicate-include",
  severity: "warning",
  summary: "A recipe includes one file twice.",
  explanation: "BitBake warns of it, and reads the file again, so that each `+=` and `:append` in it counts twice.",
  *recipe({ workspace, base, sources }) {
    const seen = new Set<string>();
    for (const { kind, file, from } of allInclusions(base.inclusions)) {
      if (kind !== "include" || !from) continue;
      const message = `${posix.basename(file)} has been read already, and BitBake warns of that. Remove one of the lines.`;
      const report = seen.has(file) && blameWithin(workspace, sources, { message, places: [from] });
      if (report) {
        yield report;
        return;
      }
      seen.add(file);
    }
  },
};

export const styleWarnings = [
  operatorSpacing,
  operatorCombination,
  pythonTab,
  ignoredTaskWords,
  taskFlagValue,
  duplicateInclude,
];
