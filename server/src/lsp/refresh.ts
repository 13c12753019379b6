/** Tells a feature when what the editor shows for a document may be out of date. */
import type { Session } from "./session";

const QUIET_MS = 250;

/** An editor asks again by itself for the document that was edited, but not for the others that it shows. */
export function onStale(session: Session, refresh: () => Promise<void> | undefined): void {
  let timer: NodeJS.Timeout | undefined;
  session.on("changed", (_, uri) => {
    if (uri !== undefined && session.documents.keys().length < 2) return;
    clearTimeout(timer);
    // An editor that is closing fails the request, and needs no refresh.
    timer = setTimeout(() => void refresh()?.catch(() => undefined), QUIET_MS).unref();
  });
}
