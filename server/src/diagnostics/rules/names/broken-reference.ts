/** Something that was meant as `${NAME}` or `${@...}`, and is not. */
import type { Datastore } from "../../../datastore/datastore";
import type { SourceFile } from "../../../syntax/reader";
import { definitionsOf, isClass, type Definition } from "../../checked-recipe";
import { isExported, filesRead } from "../../evidence/names/readers";
import {
  isForShell,
  isPlainText,
  isShellVariable,
  matchesIn,
  readsScript,
  type Match,
} from "../../evidence/names/references";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

/** Wrong wherever it stands: `${x)`, `$(x}`, `${x` with no end, `$ {x}`, `${ x}`, `$x}` and `{$x}`. */
const MALFORMED =
  /\$\{(\w+)(?:[)\]]|(?=[\s"']|$)|(?=\/[^}]*(?:$|\$\{)))|\$[([](\w+)\}|\$ \{(\w+)\}|\$\{ +(\w+) *\}|(?<!\$)\{\$(\w+)\}/g;
/** Right for another program: `{x}`, `$(x)` and `$x`. */
const FOREIGN = /(?<![$\\%@])\{([A-Za-z]\w*)\}|(?<![\\$])\$\(([A-Za-z]\w*)\)|(?<![\\$])\$([A-Za-z]\w*)\}?/g;
/** In a key there is no other program: `{x}`, `$x`, `$x}` and `{$x}`. */
const IN_KEY = /(?<!\$)\{\$?([A-Za-z]\w*)\}|\$([A-Za-z]\w*)\}?/g;
/** In a key, a `$` that starts nothing. */
const LONE_DOLLAR = /\$(?![{A-Za-z])/;
/** A path whose reference is closed twice. */
const CLOSED_TWICE = /\$\{(\w+)\}\}(?=[/-])/g;
/** As an RPM spec file has it. */
const OF_RPM = /%\{(\w+)\}/g;
/** Inline Python that lacks its `$` or its `@`. */
const PYTHON = /(?:(?<!\$)\{@|\$@\{|@\$?\{|\$\{)(?=(?:bb|oe|d|os)\.[\w.]+\()/g;
/** A function that wants the name of a variable, and is given its value. */
const VALUE_FOR_NAME =
  /(?<=(?:utils\.(?:contains|contains_any|filter|conditional)|\bd\.getVar)\( *['"])\$\{(\w+)\}(?=['"])/g;

/** The same through inline Python, in which a variable's bare name gives its value. */
const UNQUOTED_NAME =
  /(?<=(?:utils\.(?:contains|contains_any|filter|conditional)|\bd\.getVar)\( *)([A-Z][A-Z\d_]+)(?= *[,)])/g;
const DOUBLED = /\$\$\{\w+\}/g;

export const brokenReference: Rule = {
  code: "broken-reference",
  severity: "warning",
  summary: "A reference has a wrong bracket, or lacks its `$`, its braces or its `@`.",
  explanation: `BitBake expands only \`\${NAME}\` and \`\${@code}\`, and leaves anything else as text. \`$NAME\` works in a shell
function only if the variable is exported, and \`$(NAME)\` runs a command there. Only names of variables that are set are
reported, and not in text that is quoted for another program.`,
  example: { wrong: 'FILES:${PN} += "${datadir)/icons"', right: 'FILES:${PN} += "${datadir}/icons"' },
  standsAlone: true,
  *recipe(checked) {
    for (const definition of checked.definitions)
      yield* judge(checked.store, definition, () => checked.once(filesRead));
  },
  *configuration({ configuration: { store }, sources = [] }) {
    for (const source of sources.filter((one) => !isClass(one)))
      for (const definition of definitionsOf(source, store)) yield* judge(store, definition, () => [source]);
  },
};

function* judge(store: Datastore, definition: Definition, files: () => SourceFile[]): Generator<Report> {
  const { source, statement, name: holder } = definition;
  if (statement.kind === "assignment" && statement.flag?.text === "doc") return;
  const report = ({ span, match }: Match, better: string, effect: string, guess = false): Report => ({
    source,
    span,
    message: `BitBake does not expand ${match[0]}, so ${effect}. Write ${better}.`,
    fixes: [{ ...replacement(span, better), guess }],
  });
  const nameOf = ({ match }: Match): string => match.slice(1).join("");
  const isSet = (found: Match): boolean =>
    store.getAssigned(nameOf(found)) !== null && !store.isFunction(nameOf(found));

  for (const match of definition.key.text.matchAll(IN_KEY)) {
    const start = definition.key.start + match.index;
    const found = { match, span: { start, end: start + match[0].length }, before: "", after: "", inPython: false };
    if (isSet(found)) yield report(found, `\${${nameOf(found)}}`, "this sets a variable that nothing reads");
  }
  const lone = definition.key.text.search(LONE_DOLLAR);
  if (lone >= 0) {
    const span = { start: definition.key.start + lone, end: definition.key.start + lone + 1 };
    const message = "This $ is a part of the name, so this sets a variable that nothing reads. Remove it.";
    yield { source, span, message, fixes: [{ ...replacement(span, "", "Remove the $"), guess: true }] };
  }
  for (const found of matchesIn(definition, CLOSED_TWICE)) {
    const { span, before, inPython } = found;
    // The brace may close an outer `${a:-${b}}`.
    if (inPython || !isSet(found) || /\{[^}]*$/.test(before.replace(/\$\{\w+\}/g, ""))) continue;
    const better = `\${${nameOf(found)}}`;
    const message = `The second } becomes a part of the path. Write ${better}.`;
    yield { source, span, message, fixes: [{ ...replacement(span, better), guess: true }] };
  }
  const malformed = matchesIn(definition, MALFORMED).filter(isSet);
  for (const found of malformed) {
    // The shell has `${x/a/b}`, and sed's patterns have anything.
    if (statement.kind === "function" && isPlainText(definition, found.span.start) && !/[)\]]$|\(/.test(found.match[0]))
      continue;
    yield report(found, `\${${nameOf(found)}}`, "the value is not put in");
  }
  for (const found of isForShell(definition) ? [] : matchesIn(definition, OF_RPM).filter(isSet))
    if (!found.inPython) yield report(found, `\${${nameOf(found)}}`, "the text stays as it is");
  for (const found of matchesIn(definition, PYTHON))
    if (!found.inPython) yield report(found, "${@", "the Python after it does not run");
  for (const { span, match, inPython } of isForShell(definition) ? [] : matchesIn(definition, DOUBLED)) {
    const message = `The first $ stays in the text. Write ${match[0].slice(1)}.`;
    if (!inPython) yield { source, span, message, fixes: [{ ...replacement(span, match[0].slice(1)), guess: true }] };
  }
  for (const found of matchesIn(definition, UNQUOTED_NAME)) {
    const name = nameOf(found);
    if (!found.inPython || !isSet(found) || store.table.get(store.text(name))) continue;
    const message = `Without quotes, Python passes the value of ${name} where its name is wanted, so this finds nothing. Write '${name}'.`;
    yield { source, span: found.span, message, fixes: [{ ...replacement(found.span, `'${name}'`), guess: true }] };
  }
  for (const found of matchesIn(definition, VALUE_FOR_NAME)) {
    const name = nameOf(found);
    if (
      store.table.get(store.text(name)) ||
      !isSet(found) ||
      (found.before.includes("getVar") && !/[a-z]/.test(store.text(name)))
    )
      continue;
    const message = `This function wants the name of a variable, but gets the value of ${name}, so the test never holds. Write ${name}.`;
    yield { source, span: found.span, message, fixes: [{ ...replacement(found.span, name), guess: true }] };
  }

  for (const found of matchesIn(definition, FOREIGN)) {
    const { match, span, inPython, before, after } = found;
    const name = nameOf(found);
    if (
      inPython ||
      !isSet(found) ||
      malformed.some((other) => other.span.start <= span.start && span.start < other.span.end)
    )
      continue;
    // The brace may close an outer `${a:-$b}`.
    if (match[3] !== undefined && match[0].endsWith("}") && /\{[^}]*$/.test(before)) continue;
    const better = `\${${name}}`;
    if (!isForShell(definition)) yield report(found, better, "the text stays as it is");
    else if (isPlainText(definition, span.start)) continue;
    else if (match[1] !== undefined) {
      const isWord = statement.kind === "assignment" && /^[A-Z]+_[A-Z_]+$/.test(name) && /(?:^|\s)$/.test(before);
      if (!/[$\\]['"\\]*$|\bsed\b/.test(before) && (isWord || after.startsWith("/") || /[/}=]$/.test(before)))
        yield report(found, better, "the text stays as it is", true);
    } else if (
      statement.kind !== "function" ||
      /^pkg_|_(?:post|pre)(?:inst|rm)/.test(holder) ||
      readsScript(definition)
    )
      continue;
    else if (match[2] !== undefined) {
      if (/^[A-Z]|dir$|prefix$/.test(name)) yield report(found, better, "the shell runs a command of that name", true);
    } else if (
      !isExported(store, name) &&
      (name === "D" ? /^do_install/.test(holder) : !isShellVariable(files(), name))
    )
      yield report(found, better, `the shell makes it empty, as ${name} is not exported`, true);
  }
}
