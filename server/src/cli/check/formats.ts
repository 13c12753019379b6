/** Findings as text and as JSON. */
import path from "node:path";
import type { Location, Range } from "../../analysis/locations";
import type { Finding } from "../../diagnostics/rule";
import { SEVERITIES } from "../../diagnostics/severity";
import { listed } from "../../diagnostics/wording";
import { visible } from "../../explain/markdown";
import { toHostPath } from "../../host/paths";
import type { Lines } from "../../syntax/lines";
import { printableJson } from "../terminal";
import { Excerpts } from "./excerpts";
import type { MachineFinding } from "./machines";
import { fullMessage, scopeOf } from "./message";
import { asSarif } from "./sarif";

/** `roots` are the paths that were checked. */
type Format = (found: readonly MachineFinding[], roots: readonly string[]) => string;

export const FORMATS: Record<"text" | "json" | "sarif", Format> = { text: asText, json: asJson, sarif: asSarif };

const MOST_COLUMNS = 160;

export function summary(found: readonly Finding[], files: number): string {
  const counts = SEVERITIES.flatMap((severity) => {
    const { length } = found.filter((finding) => finding.severity === severity);
    return length > 0 ? counted(length, severity === "information" ? "note" : severity) : [];
  });
  return `${counts.length > 0 ? listed(counts) : "No findings"} in ${counted(files, "file")}.\n`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function asText(found: readonly MachineFinding[]): string {
  const excerpts = new Excerpts();
  const entries = found.map((finding) => {
    const { file, range, severity, code, message, related, fixes } = finding;
    const fix = fixes.find(({ kind }) => kind !== "silence");
    return [
      `${placeOf(finding)}: ${severity}: ${message.replaceAll("\n", "\n    ")} [${code}]`,
      ...excerpt(excerpts.linesOf(file), range),
      ...related.map((other) => `  see ${placeOf(other)}: ${other.message}`),
      ...scopeOf(finding).map((scope) => `  ${scope}`),
      ...(fix ? [`  ${fix.kind === "safe" ? "fix (--fix)" : "perhaps"}: ${fix.title}`] : []),
    ].join("\n");
  });
  return visible(entries.map((entry) => `${entry}\n\n`).join(""));
}

function excerpt(lines: Lines, { start, end }: Range): string[] {
  const text = lines.lineText(start.line);
  const from = start.column > MOST_COLUMNS - 20 ? start.column - MOST_COLUMNS / 2 : 0;
  const upTo = (column: number): string =>
    visible(text.slice(from, Math.min(column, from + MOST_COLUMNS))).replaceAll("\t", "    ");
  const width = (column: number): number => Array.from(upTo(column)).length;
  const indent = width(start.column - 1);
  const marks = "^".repeat(Math.max(width(end.line === start.line ? end.column - 1 : text.length) - indent, 1));
  const number = String(start.line).padStart(5);
  return [`${number} | ${upTo(text.length)}`, `${" ".repeat(number.length)} | ${" ".repeat(indent)}${marks}`];
}

function placeOf({ file, range: { start } }: Location): string {
  return `${(nearby(file) ?? toHostPath(file)).replaceAll("\n", "\\n")}:${start.line}:${start.column}`;
}

/** The path from the present folder, for a file below it. */
function nearby(file: string): string | undefined {
  const relative = path.relative(process.cwd(), toHostPath(file));
  return relative.split(path.sep)[0] === ".." || path.isAbsolute(relative) ? undefined : relative;
}

function asJson(found: readonly MachineFinding[]): string {
  const entries = found.map((finding) => {
    const { file, range, code, severity, stage, machines } = finding;
    return { file: toHostPath(file), ...range.start, code, severity, stage, message: fullMessage(finding), machines };
  });
  return `${printableJson(entries, 2)}\n`;
}
