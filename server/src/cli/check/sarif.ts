/** Findings as SARIF 2.1.0, in the form that GitHub's code scanning reads. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { posix } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../../../package.json";
import type { Location, Range } from "../../analysis/locations";
import { RULES } from "../../diagnostics/registry";
import type { Rule } from "../../diagnostics/rule";
import type { Severity } from "../../diagnostics/severity";
import { ancestors, fromHostPath, isWithin, toHostPath } from "../../host/paths";
import { printableJson } from "../terminal";
import { Excerpts } from "./excerpts";
import type { MachineFinding } from "./machines";
import { fullMessage } from "./message";

const SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";
const LEVELS: Record<Severity, string> = { error: "error", warning: "warning", information: "note", hint: "note" };
/** GitHub takes no longer description. */
const MOST_CHARACTERS = 1000;

export function asSarif(found: readonly MachineFinding[], roots: readonly string[]): string {
  const artifact = artifactsIn(roots);
  const fingerprint = fingerprints();
  const location = ({ file, range }: Location) => ({
    physicalLocation: { artifactLocation: artifact(file), region: region(range) },
  });
  const results = found.map((finding) => ({
    ruleId: finding.code,
    level: LEVELS[finding.severity],
    message: plain(fullMessage(finding)),
    locations: [location(finding)],
    partialFingerprints: { primaryLocationLineHash: fingerprint(finding) },
    relatedLocations: finding.related.map((other, id) => ({ id, ...location(other), message: plain(other.message) })),
    fixes: finding.fixes
      .filter(({ kind, edits }) => kind !== "silence" && edits.length > 0)
      .map(({ title, edits }) => ({
        description: plain(title),
        artifactChanges: [
          {
            artifactLocation: artifact(finding.file),
            replacements: edits.map(({ range, text }) => ({ deletedRegion: region(range), insertedContent: { text } })),
          },
        ],
      })),
    properties: { stage: finding.stage, machines: finding.machines },
  }));
  const driver = { name: "bblens", version: manifest.version, rules: RULES.map(descriptor) };
  const run = { tool: { driver }, columnKind: "utf16CodeUnits", results };
  return `${printableJson({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, 2)}\n`;
}

function descriptor({ code, severity, summary, explanation }: Rule) {
  const whole = `${summary} ${explanation}`.replace(/\s+/g, " ");
  const { text } = plain(whole);
  return {
    id: code,
    shortDescription: plain(summary),
    fullDescription: text.length > MOST_CHARACTERS ? plain(summary) : { text },
    help: { ...plain(explanation), markdown: withDoubledBraces(explanation) },
    defaultConfiguration: { level: LEVELS[severity] },
  };
}

/** A service matches paths against its checkout: the repository that holds the checked files, else the present folder. */
function artifactsIn(roots: readonly string[]): (file: string) => { uri: string } {
  const repository = (path: string): string | undefined =>
    ancestors(path).find((folder) => fs.existsSync(toHostPath(posix.join(folder, ".git"))));
  const here = fromHostPath(fs.realpathSync(process.cwd()));
  const own = repository(here);
  // A layer may be a submodule of the repository in which the command runs.
  const bases = [...(own === undefined ? [] : [own]), ...roots.flatMap((root) => repository(root) ?? []), here];
  return (file) => {
    const base = bases.find((folder) => isWithin(folder, file));
    if (base === undefined) return { uri: pathToFileURL(toHostPath(file)).href };
    return { uri: posix.relative(base, file).split("/").map(encodeURIComponent).join("/") };
  };
}

/** They hold no line number, so that an alert stays the same one when its line moves. */
function fingerprints(): (finding: MachineFinding) => string {
  const excerpts = new Excerpts();
  const seen = new Map<string, number>();
  return (finding) => {
    const hash = createHash("sha256")
      .update(`${finding.code} ${excerpts.marked(finding)}`)
      .digest("hex")
      .slice(0, 16);
    const count = (seen.get(hash + finding.file) ?? 0) + 1;
    seen.set(hash + finding.file, count);
    return `${hash}:${count}`;
  };
}

function region({ start, end }: Range) {
  return { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
}

/** In SARIF's plain text, square brackets make a link. */
function plain(text: string): { text: string } {
  return { text: withDoubledBraces(text).replace(/[[\]]/g, "\\$&") };
}

/** Single ones make a placeholder. */
function withDoubledBraces(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}
