/** The user's settings for findings. A value of the wrong type is passed over. */
import type { Workspace } from "../workspace/workspace";
import { SEVERITIES, type Severity } from "./severity";

export function severityOf(workspace: Workspace, code: string, severity: Severity): Severity | "off" {
  const chosen = member(member(workspace.settings.section.diagnostics, "severity"), code);
  return chosen === "off" ? chosen : (SEVERITIES.find((known) => known === chosen) ?? severity);
}

export function wantsTrial(workspace: Workspace): boolean {
  return member(workspace.settings.section.diagnostics, "trialMultilib") !== false;
}

function member(holder: unknown, name: string): unknown {
  return typeof holder === "object" && holder !== null ? (holder as Record<string, unknown>)[name] : undefined;
}
