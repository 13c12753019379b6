/** Turns the reports of rules into findings, and merges those that several recipes make about one file. */
import { locationOf, rangeOf } from "../analysis/locations";
import type { Workspace } from "../workspace/workspace";
import type { CheckedRecipe } from "./checked-recipe";
import { severityOf } from "./options";
import type { Question } from "./questions/question";
import { RULES } from "./registry";
import type { Finding, Fix, Repair, Report, Rule, Stage } from "./rule";
import { milder } from "./severity";
import { isSilenced, silencer } from "./silence";

const TRIED = "This build has no multilib, so lib32 was tried.";
const DOUBTED =
  "But several bbappends are for recipes that this build lacks, so a layer that is missing may explain it.";

/** What one recipe, or one file on its own, gave. */
export interface Outcome {
  findings: Finding[];
  /** The files that were checked through a recipe. */
  through: string[];
  /** What other recipes decide; see `answers`. */
  questions?: Question[];
}

export function findingsOf(
  workspace: Workspace,
  rule: Rule,
  check: () => Iterable<Report> | undefined,
  checked?: CheckedRecipe,
): Finding[] {
  const { code } = rule;
  const severity = severityOf(workspace, code, rule.severity);
  if (severity === "off") return [];
  const reports = [...(check() ?? [])];
  if (reports.length === 0) return [];
  return reports
    .filter((report) => (checked?.sources.includes(report.source) ?? true) && !isSilenced(code, report))
    .map((report) => {
      const { source, span, message, cause = "", related = [], fixes = [], variants = [] } = report;
      const trial = variants.length > 0 && variants.every((variant) => checked?.isTrial(variant));
      const fix = ({ title, edits, guess }: Repair, kind: Fix["kind"] = guess ? "guess" : "safe"): Fix[] =>
        edits.every((edit) => source.allowsEdit?.(edit) ?? true)
          ? [{ title, kind, edits: edits.map((edit) => ({ range: rangeOf(source, edit), text: edit.text })) }]
          : [];
      const given = milder(rule.severity, report.atMost);
      const doubted = rule.ofAbsence === true && given === "warning" && workspace.build().recipeFiles().lackRecipes();
      const cap = milder(report.atMost ?? "error", trial || doubted ? "information" : undefined);
      const stage = milder(rule.severity, cap) === "error" ? (report.stage ?? rule.stage ?? "parse") : undefined;
      const remark = trial ? TRIED : doubted ? DOUBTED : stage && whenItStops(stage);
      return {
        ...locationOf(source, span),
        code,
        severity: milder(severity, cap),
        ...(stage && { stage }),
        message: remark ? `${message}${/[.?!]$/.test(message) ? "" : "."} ${remark}` : message,
        cause,
        related,
        fixes: [...fixes.flatMap((repair) => fix(repair)), ...fix(silencer(code, report), "silence")],
        recipes: checked && checked.recipe.file !== source.path ? [checked.recipe.file] : [],
      };
    });
}

export function whenItStops(stage: Stage): string {
  if (stage === "parse") return "BitBake stops while parsing.";
  return stage === "resolve" ? "A build that needs this stops before its first task." : `A build stops in ${stage}.`;
}

/** Each finding once, in the order of files and lines. */
export function merge(outcomes: readonly Outcome[]): Finding[] {
  const merged = new Map<string, Finding>();
  const users = new Map<string, number>();
  for (const { findings, through } of outcomes) {
    for (const file of through) users.set(file, (users.get(file) ?? 0) + 1);
    for (const finding of findings) {
      const key = JSON.stringify([finding.file, finding.range, finding.code, finding.cause]);
      const known = merged.get(key) ?? finding;
      const graver = milder(known.severity, finding.severity) === finding.severity ? known : finding;
      // A fix that suits one recipe alone would break the others.
      const fixes = graver.fixes.filter((fix) => [known, finding].every((other) => hasFix(other, fix)));
      merged.set(key, { ...graver, fixes, recipes: [...new Set([...known.recipes, ...finding.recipes])] });
    }
  }
  const unanimous = new Set(RULES.filter((rule) => rule.unanimous).map(({ code }) => code));
  const once = new Set(RULES.filter((rule) => rule.once).map(({ code }) => code));
  const told = new Set<string>();
  const standing = [...merged.values()].filter(
    ({ code, file, recipes }) => !unanimous.has(code) || (recipes.length || 1) >= (users.get(file) ?? 0),
  );
  return withQuietRepeats(withoutTwins(standing).sort(byPlace)).filter(
    ({ code, cause }) => !once.has(code) || (!told.has(cause) && told.add(cause)),
  );
}

function withQuietRepeats(findings: Finding[]): Finding[] {
  const codes = new Set(RULES.filter((rule) => rule.firstWarns).map(({ code }) => code));
  const warned = new Set<string>();
  return findings.map((finding) => {
    if (finding.severity !== "warning" || !codes.has(finding.code)) return finding;
    const key = JSON.stringify([finding.file, finding.code, finding.cause]);
    if (warned.has(key)) return { ...finding, severity: "information" };
    warned.add(key);
    return finding;
  });
}

function withoutTwins(findings: Finding[]): Finding[] {
  const dropped = new Set<Finding>();
  for (const { code, yieldsTo } of RULES.filter((rule) => rule.yieldsTo)) {
    for (const one of findings.filter((finding) => finding.code === code)) {
      const twin = findings.find((other) => other.code === yieldsTo && byPlace(one, other) === 0);
      if (twin) dropped.add(milder(one.severity, twin.severity) === one.severity ? one : twin);
    }
  }
  return findings.filter((finding) => !dropped.has(finding));
}

export function byPlace(a: Finding, b: Finding): number {
  return (
    Number(a.file > b.file) - Number(a.file < b.file) ||
    a.range.start.line - b.range.start.line ||
    a.range.start.column - b.range.start.column
  );
}

function hasFix({ fixes }: Finding, { title, kind }: Fix): boolean {
  return fixes.some((fix) => fix.title === title && fix.kind === kind);
}
