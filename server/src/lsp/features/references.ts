/** Find references, and highlight those in the open file. */
import { DocumentHighlightKind } from "vscode-languageserver/node";
import { toRange } from "../convert";
import type { Feature } from "../session";

export const references: Feature = (session) => {
  session.connection.onReferences(async (parameters, token) => {
    const request = { ...session.cursor(parameters), everywhere: true };
    const found = await session.ask(parameters.textDocument.uri, "references", request, { token, background: true });
    return found
      ?.filter(({ write }) => parameters.context.includeDeclaration || !write)
      .map((reference) => session.toLocation(reference));
  });
  session.connection.onDocumentHighlight(async (parameters, token) => {
    const request = { ...session.cursor(parameters), everywhere: false };
    const found = await session.ask(parameters.textDocument.uri, "references", request, { token, background: true });
    return found?.map(({ range, write }) => ({
      range: toRange(range),
      kind: write ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  });
  return { referencesProvider: true, documentHighlightProvider: true };
};
