/** The hovers of names: variables, flags, functions, calls, and the expressions that use them. */
import { posix } from "node:path";
import { display, isTruthy } from "../../datastore/model";
import { contains, type Statement } from "../../syntax/statements";
import { explanationText, isFunction } from "../../explain/explain";
import { missingText, title } from "../../explain/frame";
import { expandKey, explainedKey } from "../../analysis/explained-key";
import { occurrencesIn, type Occurrence } from "../../analysis/occurrences";
import { paragraphs, type Page } from "../../explain/writer";
import { libraryDefinition } from "../../analysis/python-library";
import { compositionOf } from "../../analysis/rewrites";
import { sceneOf } from "../../analysis/evaluation-facts";
import { textOf } from "../../analysis/texts";

export type OccurrenceOf<Kind extends Occurrence["kind"]> = Occurrence & { kind: Kind };

export function describeVariable(page: Page, occurrence: OccurrenceOf<"variable">): string | undefined {
  const { key, access, syntax, statement } = occurrence;
  const { store } = page.context;
  if (syntax === "shell") {
    // Most names in shell code are the script's own.
    if (compositionOf(store, key).value === null) return undefined;
    const hidden = `It is not exported, so the shell does not see it. Write ${page.code(`\${${key}}`)} for this value.`;
    const exported = isTruthy(store.read(key, "export").value);
    return explanationText(page, { kind: "variable", key, exact: true }, [exported ? undefined : hidden]);
  }
  if (key === "LAYERDIR" && access === "read" && page.file.endsWith("/conf/layer.conf")) {
    const folder = page.block(posix.dirname(posix.dirname(page.file)));
    return paragraphs([title(page, key), folder, "BitBake sets it to each layer's folder while it reads that layer."]);
  }
  const remark = access === "read" ? timingRemark(page, statement) : undefined;
  return explanationText(page, { kind: "variable", key, exact: access === "read" }, [remark]);
}

export function describeFlag(page: Page, { key, flag }: OccurrenceOf<"flag">): string {
  return explanationText(page, { kind: "flag", key, flag });
}

export function describeFunction(page: Page, { name }: { name: string }): string | undefined {
  const key = expandKey(page.context.store, name);
  return isFunction(page.context.store, key)
    ? explanationText(page, { kind: "variable", key, exact: true })
    : undefined;
}

/** In an assignment, the result of the `${@...}` around a library's function is of more use than its signature. */
export function describeCall(page: Page, occurrence: OccurrenceOf<"call">): string | undefined {
  const { name, statement } = occurrence;
  if (!name.includes(".")) return describeFunction(page, occurrence);
  if (statement.kind !== "def" && !(statement.kind === "function" && statement.python)) return undefined;
  const found = name.startsWith("d.") ? undefined : libraryDefinition(sceneOf(page.workspace, page.file), name);
  if (!found) return undefined;
  const { line } = found.range.start;
  const text = textOf(page.workspace, found.file)
    .split(/\r\n?|\n/)
    .slice(line - 1, line + 60)
    .join("\n");
  const [, signature, doc] = /^\s*((?:def|class) [^]*?):[ \t]*\n(?:\s*(?:"""|''')([^]*?)(?:"""|'''))?/.exec(text) ?? [];
  const summary = doc?.trim().split(/\n\s*\n/)[0];
  const place = page.place({ file: found.file, statement: undefined, offset: line });
  return paragraphs([
    signature && page.block(signature, "python"),
    summary && page.text(page.cut(summary, 400)),
    place,
  ]);
}

export function describeExpression(page: Page, occurrence: OccurrenceOf<"expression">): string {
  const { text, statement } = occurrence;
  const { store } = page.context;
  const remark = timingRemark(page, statement);
  if (!text.startsWith("${@")) {
    return explanationText(page, { kind: "variable", key: text.slice(2, -1), exact: true }, [remark]);
  }
  const names = occurrencesIn(page.source, statement, store).flatMap((found) =>
    found.kind === "variable" && contains(occurrence, found.start) ? explainedKey(store, found.key, true) : [],
  );
  const reads = [...new Set(names)].map((name) => {
    const outcome = store.read(name);
    return `${page.code(name)}: ${missingText(page, outcome) ?? page.code(display(outcome.value).trim())}`;
  });
  return explanationText(page, { kind: "expression", text }, [remark, page.list("It reads", reads, 5)]);
}

/** A hover gives final values, but these statements expand their text where they stand. */
function timingRemark(page: Page, statement: Statement): string | undefined {
  if (statement.kind !== "assignment" || statement.operator !== ":=") return undefined;
  const { store } = page.context;
  const keys = [true, false].map((exact) => explainedKey(store, statement.key.text, exact));
  const operation = keys
    .flatMap((key) => store.history(key))
    .findLast(({ origin, kind }) => kind === ":=" && origin.place?.statement === statement);
  if (operation?.expanded === undefined || operation.unknown) return undefined;
  if (store.attempt(() => store.copy().expand(statement.value.text)).value === operation.expanded) return undefined;
  return `That is the final value. This ${page.code(":=")} was expanded earlier, and gave ${page.code(operation.expanded, 400)}.`;
}
