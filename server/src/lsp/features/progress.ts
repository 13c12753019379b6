/** Shows progress while a configuration is being evaluated, unless that is over at once. */
import type { WorkDoneProgressServerReporter } from "vscode-languageserver/node";
import type { Feature } from "../session";

const QUIET_MS = 300;

export const progressFeature: Feature = (session) => {
  session.on("started", (service) => {
    let timer: NodeJS.Timeout | undefined;
    let shown: Promise<WorkDoneProgressServerReporter | undefined> | undefined;
    const begin = async (): Promise<WorkDoneProgressServerReporter> => {
      const reporter = await session.connection.window.createWorkDoneProgress();
      reporter.begin("BitBake Lens", undefined, "reading the configuration");
      return reporter;
    };
    service.on("busy", (busy) => {
      clearTimeout(timer);
      void shown?.then((reporter) => reporter?.done());
      shown = undefined;
      if (!busy || !session.capabilities.window?.workDoneProgress) return;
      // An editor may refuse to show progress.
      timer = setTimeout(() => void (shown = begin().catch(() => undefined)), QUIET_MS).unref();
    });
  });
  return {};
};
