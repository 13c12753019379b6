/** Findings as text, JSON and SARIF. */
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../../../package.json";
import type { Location, Range } from "../../analysis/locations";
import { RULES } from "../../diagnostics/registry";
import type { Finding } from "../../diagnostics/rule";
import { SEVERITIES, type Severity } from "../../diagnostics/severity";
import { listed } from "../../diagnostics/wording";
import { visible } from "../../explain/markdown";
import { toHostPath } from "../../host/paths";
import { decodeText } from "../../host/text";
import { Lines } from "../../syntax/lines";
import { printableJson } from "../terminal";

export const FORMATS = { text: asText, json: asJson, sarif: asSarif };

const LEVELS: Record<Severity, string> = { error: "error", warning: "warning", information: "note", hint: "note" };
const MOST_COLUMNS = 160;

export function summary(found: readonly Finding[], files: number): string {
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const counts = SEVERITIES.flatMap((severity) => {
    const { length } = found.filter((finding) => finding.severity === severity);
    return length > 0 ? counted(length, severity === "information" ? "note" : severity) : [];
  });
  return `${counts.length > 0 ? listed(counts) : "No findings"} in ${counted(files, "file")}.\n`;
}

function asText(found: readonly Finding[]): string {
  let shown: { file: string; lines: Lines } | undefined;
  const entries = found.map((finding) => {
    const { file, range, severity, code, message, related, recipes, fixes } = finding;
    if (shown?.file !== file) shown = { file, lines: new Lines(decodeText(fs.readFileSync(toHostPath(file))).text) };
    const fix = fixes.find(({ kind }) => kind !== "silence");
    return [
      `${placeOf(finding)}: ${severity}: ${message.replaceAll("\n", "\n    ")} [${code}]`,
      ...excerpt(shown.lines, range),
      ...related.map((other) => `  see ${placeOf(other)}: ${other.message}`),
      ...(recipes.length > 0 ? [`  with ${recipeNames(recipes)}`] : []),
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

function recipeNames(recipes: readonly string[]): string {
  return listed(recipes.map((recipe) => path.posix.basename(recipe)).sort());
}

function fullMessage({ message, recipes }: Finding): string {
  return recipes.length > 0 ? `${message} (with ${recipeNames(recipes)})` : message;
}

function asJson(found: readonly Finding[]): string {
  const entries = found.map((finding) => {
    const { file, range, code, severity, stage } = finding;
    return { file: toHostPath(file), ...range.start, code, severity, stage, message: fullMessage(finding) };
  });
  return `${printableJson(entries, 2)}\n`;
}

function asSarif(found: readonly Finding[]): string {
  // Code-scanning services match a relative path against their checkout.
  const artifact = (file: string) => ({
    uri: nearby(file)?.split(path.sep).map(encodeURIComponent).join("/") ?? pathToFileURL(toHostPath(file)).href,
  });
  const region = ({ start, end }: Range) => ({
    startLine: start.line,
    startColumn: start.column,
    endLine: end.line,
    endColumn: end.column,
  });
  const location = ({ file, range }: Location) => ({
    physicalLocation: { artifactLocation: artifact(file), region: region(range) },
  });
  // In SARIF's plain text, square brackets make a link.
  const plain = (text: string) => ({ text: text.replace(/[[\]]/g, "\\$&") });
  const rules = RULES.map(({ code, severity, summary: text, explanation }) => ({
    id: code,
    shortDescription: { text },
    help: { text: explanation, markdown: explanation },
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const results = found.map((finding) => ({
    ruleId: finding.code,
    level: LEVELS[finding.severity],
    message: plain(fullMessage(finding)),
    locations: [location(finding)],
    relatedLocations: finding.related.map((other, id) => ({ id, ...location(other), message: plain(other.message) })),
    fixes: finding.fixes
      .filter(({ kind }) => kind !== "silence")
      .map(({ title, edits }) => ({
        description: plain(title),
        artifactChanges: [
          {
            artifactLocation: artifact(finding.file),
            replacements: edits.map(({ range, text }) => ({ deletedRegion: region(range), insertedContent: { text } })),
          },
        ],
      })),
  }));
  const run = {
    tool: { driver: { name: "bblens", version: manifest.version, rules } },
    columnKind: "utf16CodeUnits",
    results,
  };
  return `${printableJson({ version: "2.1.0", runs: [run] }, 2)}\n`;
}
