// Dims the lines that have no effect in the shown variant. They are no mistakes, so they are not diagnostics.
import {
  CancellationTokenSource,
  DecorationRangeBehavior,
  Disposable,
  window,
  workspace,
  type TextEditor,
} from "vscode";
import type { Range } from "vscode-languageclient/node";
import type { Server } from "./server";

const QUIET_MS = 200;

export function dimming({ client, onDidStart }: Server): Disposable {
  const dimmed = window.createTextEditorDecorationType({
    opacity: "0.5",
    rangeBehavior: DecorationRangeBehavior.ClosedClosed,
  });
  let timer: NodeJS.Timeout | undefined;
  let round = new CancellationTokenSource();

  const update = async (editor: TextEditor): Promise<void> => {
    const { document } = editor;
    const { token } = round;
    if (document.languageId !== "bitbake" || document.uri.scheme !== "file" || !client.isRunning()) {
      return editor.setDecorations(dimmed, []);
    }
    const textDocument = { uri: client.code2ProtocolConverter.asUri(document.uri) };
    // A request fails when the server restarts, and is made again once it has.
    const ranges = await client
      .sendRequest<Range[] | null>("bitbakeLens/dimmedRanges", { textDocument }, token)
      .catch(() => null);
    if (token.isCancellationRequested) return;
    editor.setDecorations(dimmed, ranges?.map((range) => client.protocol2CodeConverter.asRange(range)) ?? []);
  };
  const stop = (): void => {
    clearTimeout(timer);
    round.cancel();
  };
  const schedule = (): void => {
    stop();
    round = new CancellationTokenSource();
    timer = setTimeout(() => window.visibleTextEditors.forEach((editor) => void update(editor)), QUIET_MS);
  };

  return Disposable.from(
    new Disposable(stop),
    dimmed,
    onDidStart(schedule),
    client.onNotification("bitbakeLens/dimmingChanged", schedule),
    window.onDidChangeVisibleTextEditors(schedule),
    // This is also the event for a change of language.
    workspace.onDidOpenTextDocument(schedule),
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === "bitbake") schedule();
    }),
  );
}
