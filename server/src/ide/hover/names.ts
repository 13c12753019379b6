/** The hovers of names: variables, flags, functions, calls, and the expressions that use them. */
import { posix } from "node:path";
import { expandKey, explainedKey } from "../../analysis/explained-key";
import { occurrencesIn, type Occurrence } from "../../analysis/occurrences";
import { libraryDefinition } from "../../analysis/python-library";
import { compositionOf } from "../../analysis/rewrites";
import { textOf } from "../../analysis/texts";
import { display, isTruthy } from "../../datastore/model";
import { explanationText, isFunction } from "../../explain/explain";
import { missingText, title } from "../../explain/frame";
import { paragraphs, type Writer } from "../../explain/writer";
import { contains, type Statement } from "../../syntax/statements";
import type { EvaluatedFile } from "../../workspace/evaluation";
import { evaluateFile } from "../../workspace/evaluation";

export type OccurrenceOf<Kind extends Occurrence["kind"]> = Occurrence & { kind: Kind };

export function describeVariable(
  writer: Writer<EvaluatedFile>,
  occurrence: OccurrenceOf<"variable">,
): string | undefined {
  const { key, access, syntax, statement } = occurrence;
  const { store } = writer.evaluation;
  if (syntax === "shell") {
    // Most names in shell code are the script's own.
    if (compositionOf(store, key).value === null) return undefined;
    const hidden = `It is not exported, so the shell does not see it. Write ${writer.code(`\${${key}}`)} for this value.`;
    const exported = isTruthy(store.read(key, "export").value);
    return explanationText(writer, { kind: "variable", key, exact: true }, [exported ? undefined : hidden]);
  }
  if (key === "LAYERDIR" && access === "read" && writer.evaluation.source.path.endsWith("/conf/layer.conf")) {
    const folder = writer.block(posix.dirname(posix.dirname(writer.evaluation.source.path)));
    return paragraphs([
      title(writer, key),
      folder,
      "BitBake sets it to each layer's folder while it reads that layer.",
    ]);
  }
  const remark = access === "read" ? timingRemark(writer, statement) : undefined;
  return explanationText(writer, { kind: "variable", key, exact: access === "read" }, [remark]);
}

export function describeFlag(writer: Writer<EvaluatedFile>, { key, flag }: OccurrenceOf<"flag">): string {
  return explanationText(writer, { kind: "flag", key, flag });
}

export function describeFunction(writer: Writer<EvaluatedFile>, { name }: { name: string }): string | undefined {
  const key = expandKey(writer.evaluation.store, name);
  return isFunction(writer.evaluation.store, key)
    ? explanationText(writer, { kind: "variable", key, exact: true })
    : undefined;
}

/** In an assignment, the result of the `${@...}` around a library's function is of more use than its signature. */
export function describeCall(writer: Writer<EvaluatedFile>, occurrence: OccurrenceOf<"call">): string | undefined {
  const { name, statement } = occurrence;
  if (!name.includes(".")) return describeFunction(writer, occurrence);
  if (statement.kind !== "def" && !(statement.kind === "function" && statement.python)) return undefined;
  const found = name.startsWith("d.")
    ? undefined
    : libraryDefinition(evaluateFile(writer.workspace, writer.evaluation.source.path), name);
  if (!found) return undefined;
  const { line } = found.range.start;
  const text = textOf(writer.workspace, found.file)
    .split(/\r\n?|\n/)
    .slice(line - 1, line + 60)
    .join("\n");
  const [, signature, doc] = /^\s*((?:def|class) [^]*?):[ \t]*\n(?:\s*(?:"""|''')([^]*?)(?:"""|'''))?/.exec(text) ?? [];
  const summary = doc?.trim().split(/\n\s*\n/)[0];
  const place = writer.place({ file: found.file, statement: undefined, offset: line });
  return paragraphs([
    signature && writer.block(signature, "python"),
    summary && writer.text(writer.cut(summary, 400)),
    place,
  ]);
}

export function describeExpression(writer: Writer<EvaluatedFile>, occurrence: OccurrenceOf<"expression">): string {
  const { text, statement } = occurrence;
  const { store } = writer.evaluation;
  const remark = timingRemark(writer, statement);
  if (!text.startsWith("${@")) {
    return explanationText(writer, { kind: "variable", key: text.slice(2, -1), exact: true }, [remark]);
  }
  const names = occurrencesIn(writer.evaluation.source, statement, store).flatMap((found) =>
    found.kind === "variable" && contains(occurrence, found.start) ? explainedKey(store, found.key, true) : [],
  );
  const reads = [...new Set(names)].map((name) => {
    const outcome = store.read(name);
    return `${writer.code(name)}: ${missingText(writer, outcome) ?? writer.code(display(outcome.value).trim())}`;
  });
  return explanationText(writer, { kind: "expression", text }, [remark, writer.list("It reads", reads, 5)]);
}

/** A hover gives final values, but these statements expand their text where they stand. */
function timingRemark(writer: Writer<EvaluatedFile>, statement: Statement): string | undefined {
  if (statement.kind !== "assignment" || statement.operator !== ":=") return undefined;
  const { store } = writer.evaluation;
  const keys = [true, false].map((exact) => explainedKey(store, statement.key.text, exact));
  const operation = keys
    .flatMap((key) => store.history(key))
    .findLast(({ origin, kind }) => kind === ":=" && origin.place?.statement === statement);
  if (operation?.expanded === undefined || operation.unknown) return undefined;
  if (store.attempt(() => store.copy().expand(statement.value.text)).value === operation.expanded) return undefined;
  return `That is the final value. This ${writer.code(":=")} was expanded earlier, and gave ${writer.code(operation.expanded, 400)}.`;
}
