/** The baseline: a stored list of the findings that a team has accepted for now. docs/check.md has its format. */
import fs from "node:fs";
import { posix } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type { Finding } from "../../diagnostics/rule";
import { fromHostPath, isWithin, toHostPath } from "../../host/paths";
import { decodeText } from "../../host/text";
import { UsageError } from "../../workspace/settings";
import { Excerpts } from "./excerpts";

const VERSION = 1;

interface Entry {
  /** From the baseline's folder. A recipe's version is written as `%`, so that an upgrade keeps its entries. */
  file: string;
  code: string;
  text: string;
  count: number;
}

export class Baseline {
  private readonly folder: string;
  private readonly entries: Entry[];

  /** Reads it at once, so that a bad file is told of before a long check. */
  constructor(
    private readonly name: string,
    mayBeAbsent: boolean,
  ) {
    const folder = toHostPath(posix.dirname(fromHostPath(name)));
    if (!fs.existsSync(folder)) throw new UsageError(`The folder of ${name} does not exist.`);
    this.folder = fromHostPath(fs.realpathSync(folder));
    if (!fs.existsSync(name) && !mayBeAbsent)
      throw new UsageError(`${name} does not exist. Write it with: bblens check --write-baseline ${name} PATH...`);
    this.entries = fs.existsSync(name) ? readEntries(name) : [];
  }

  /** `mended` counts the entries below `roots` that no finding has used. */
  sift<Found extends Finding>(found: readonly Found[], roots: readonly string[]): { fresh: Found[]; mended: number } {
    const left = counted(this.entries);
    const excerpts = new Excerpts();
    const fresh = found.filter((finding) => {
      const entry = fails(finding) ? left.get(keyOf(this.entryOf(finding, excerpts))) : undefined;
      return !entry || --entry.count < 0;
    });
    const unused = [...left.values()].filter((entry) => entry.count > 0 && this.liesBelow(roots, entry));
    return { fresh, mended: unused.reduce((sum, { count }) => sum + count, 0) };
  }

  /** Replaces the entries of what was checked, and keeps the others. Gives how many findings it has taken. */
  write(found: readonly Finding[], roots: readonly string[]): number {
    const excerpts = new Excerpts();
    const added = found.filter(fails).map((finding) => this.entryOf(finding, excerpts));
    const keys = new Set(added.map(keyOf));
    const kept = this.entries.filter((entry) => !this.liesBelow(roots, entry) && !keys.has(keyOf(entry)));
    // One entry a line, in a fixed order, so that a review shows what was accepted.
    const lines = [...counted([...kept, ...added])]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, entry]) => `\n    ${JSON.stringify(entry)}`);
    try {
      writeFileAtomic.sync(this.name, `{\n  "version": ${VERSION},\n  "findings": [${lines.join(",")}\n  ]\n}\n`);
    } catch (error) {
      throw new UsageError(`Cannot write ${this.name}, which is left as it was: ${(error as Error).message}`);
    }
    return added.length;
  }

  private entryOf(finding: Finding, excerpts: Excerpts): Entry {
    const file = posix.relative(this.folder, withoutVersion(finding.file));
    return { file, code: finding.code, text: excerpts.marked(finding), count: 1 };
  }

  /** Another version of a recipe shares its entries, so only a folder vouches for all of them. */
  private liesBelow(roots: readonly string[], { file }: Entry): boolean {
    return roots.some((root) => isWithin(root, posix.resolve(this.folder, file)));
  }
}

export function fails({ severity }: Finding): boolean {
  return severity === "error" || severity === "warning";
}

function withoutVersion(file: string): string {
  return file.replace(/_[^/]*(\.(?:bb|bbappend))$/, "_%$1");
}

function keyOf({ file, code, text }: Entry): string {
  return [file, code, text].join("\0");
}

function counted(entries: readonly Entry[]): Map<string, Entry> {
  const all = new Map<string, Entry>();
  for (const entry of entries)
    all.set(keyOf(entry), { ...entry, count: entry.count + (all.get(keyOf(entry))?.count ?? 0) });
  return all;
}

function readEntries(name: string): Entry[] {
  let stored: { version?: unknown; findings?: unknown } | null;
  try {
    const { text } = decodeText(fs.readFileSync(name));
    if (text.trim() === "") return [];
    stored = JSON.parse(text) as typeof stored;
  } catch (error) {
    throw new UsageError(`${name} cannot be read as a baseline: ${(error as Error).message}`);
  }
  if (typeof stored?.version === "number" && stored.version > VERSION)
    throw new UsageError(`${name} is a baseline of version ${stored.version}, and needs a newer bblens.`);
  if (stored?.version !== VERSION || !Array.isArray(stored.findings))
    throw new UsageError(`${name} is no baseline: it lacks "version": ${VERSION} or the list "findings".`);
  return stored.findings.map((entry: Partial<Record<keyof Entry, unknown>> | null, index) => {
    const { file, code, text, count = 1 } = entry ?? {};
    if (typeof file === "string" && typeof code === "string" && typeof text === "string" && Number.isInteger(count))
      return { file, code, text, count: Number(count) };
    throw new UsageError(
      `${name}: finding ${index + 1} must have the texts "file", "code" and "text", and a whole "count".`,
    );
  });
}
