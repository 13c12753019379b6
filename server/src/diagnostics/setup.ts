/** What keeps kas files from being a build, as a finding at its line. No rule can tell of it, since none can run. */
import { locationOf } from "../analysis/locations";
import { SetupError } from "../workspace/settings";
import type { Workspace } from "../workspace/workspace";
import type { Finding } from "./rule";

export function setupFindings(workspace: Workspace): Finding[] {
  const error = workspace.setupProblem();
  if (!(error instanceof SetupError)) return [];
  const { source, span, reason: message } = error;
  const rest = { cause: "", related: [], fixes: [], recipes: [] };
  return [{ ...locationOf(source, span), code: "kas-error", severity: "error", message, ...rest }];
}
