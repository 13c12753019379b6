/** Keeps each workspace's recipe index up to date in the background, and shows the progress. */
import type { WorkDoneProgressServerReporter } from "vscode-languageserver/node";
import { BackgroundIndexer, type Progress } from "../../service/background-indexer";
import type { Service } from "../../service/service";
import type { Feature, Session } from "../session";

export const recipeIndex: Feature = (session) => {
  const indexers = new Map<Service, BackgroundIndexer>();
  /** The open documents, with whether each has been edited since. */
  const edited = new Map<string, boolean>();
  const outdateAll = (): void => indexers.forEach((indexer) => indexer.outdate());

  session.on("started", (service) => {
    const indexer = new BackgroundIndexer(service, {
      isOpen: () => session.services.includes(service) || !indexers.delete(service),
      progress: () => progressIn(session, "Indexing recipes"),
      handed: () => session.emit("changed", service, undefined),
      failed: (error) => session.connection.console.error(`The recipes could not be indexed: ${error.message}`),
    });
    indexers.set(service, indexer);
  });
  session.on("changed", (service) => indexers.get(service)?.noteActivity());
  session.documents.onDidChangeContent(({ document: { uri } }) => edited.set(uri, edited.has(uri)));
  // An open recipe stands in for its entry, so the index need not follow it until it is closed.
  session.documents.onDidSave(({ document: { uri } }) => {
    if (/\.bb(?:append)?$/.test(uri)) return;
    edited.set(uri, false);
    outdateAll();
  });
  session.documents.onDidClose(({ document: { uri } }) => {
    if (edited.get(uri)) outdateAll();
    edited.delete(uri);
  });
  return {};
};

/** It shows from its first report on. */
export function progressIn({ connection }: Session, title: string): Progress {
  let reporter: Promise<WorkDoneProgressServerReporter | undefined> | undefined;
  let shown = -1;
  return {
    report(done, total, work) {
      const percentage = Math.floor((100 * done) / total);
      if (percentage === shown) return;
      shown = percentage;
      reporter ??= connection.window.createWorkDoneProgress().then(
        (created) => (created.begin(title, 0), created),
        () => undefined,
      );
      void reporter.then((created) =>
        created?.report(percentage, `${work ? `${work.toLowerCase()}, ` : ""}${done} of ${total}`),
      );
    },
    end: () => void reporter?.then((created) => created?.done()),
  };
}
