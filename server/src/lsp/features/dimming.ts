/** `bitbakeLens/dimmedRanges`: the statements with no effect. `bitbakeLens/dimmingChanged` says when to ask again. */
import type { CancellationToken, TextDocumentIdentifier } from "vscode-languageserver/node";
import { pathOf, toRange } from "../convert";
import { onStale } from "../refresh";
import type { Feature } from "../session";

export const dimming: Feature = (session) => {
  let asked = false;
  session.connection.onRequest(
    "bitbakeLens/dimmedRanges",
    async ({ textDocument: { uri } }: { textDocument: TextDocumentIdentifier }, token: CancellationToken) => {
      asked = true;
      const ranges = await session.ask(uri, "dimmedRanges", { file: pathOf(uri) }, { token, background: true });
      return ranges?.map(toRange) ?? [];
    },
  );
  onStale(session, () => (asked ? session.connection.sendNotification("bitbakeLens/dimmingChanged") : undefined));
  return {};
};
