/** Rename. A refusal is the request's error, which editors show to the user. */
import * as lsp from "vscode-languageserver/node";
import { toRange } from "../convert";
import { Session, type Feature } from "../session";

export const rename: Feature = (session) => {
  const ask = async (
    parameters: lsp.TextDocumentPositionParams & { newName?: string },
    token: lsp.CancellationToken,
  ) => {
    const { textDocument, newName } = parameters;
    // Edits that were worked out on a stale text would damage the file.
    if (Session.isFile(textDocument.uri)) session.serviceFor(textDocument.uri).refresh();
    const request = { ...session.cursor(parameters), folders: session.folders, newName };
    const answer = await session.ask(textDocument.uri, "rename", request, { token, background: true });
    if (answer && "refusal" in answer) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, answer.refusal);
    return answer;
  };
  session.connection.onPrepareRename(async (parameters, token) => {
    const answer = await ask(parameters, token);
    return answer && { range: toRange(answer.range), placeholder: answer.name };
  });
  session.connection.onRenameRequest(async (parameters, token) => {
    const answer = await ask(parameters, token);
    const changes: Record<string, lsp.TextEdit[]> = {};
    for (const { text, ...location } of answer?.edits ?? []) {
      const { uri, range } = session.toLocation(location);
      (changes[uri] ??= []).push({ range, newText: text });
    }
    return answer && { changes };
  });
  return (client) => ({
    renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  });
};
