/** `file://` entries as links. Without these, editors take them for URLs, and a click opens nothing. */
import type * as lsp from "vscode-languageserver/node";
import type { Feature } from "../session";

export const links: Feature = (session) => {
  session.connection.onDocumentLinks(({ textDocument }) => {
    const document = session.documents.get(textDocument.uri);
    if (!document) return [];
    const entries = document.getText().matchAll(/(?<=^|[\s"'])file:\/\/[^/\s"'\\][^\s"'\\]*/g);
    return [...entries].map(({ 0: entry, index }): lsp.DocumentLink => {
      const range = { start: document.positionAt(index), end: document.positionAt(index + entry.length) };
      return { range, data: { textDocument, position: document.positionAt(index + 1) } };
    });
  });

  session.connection.onDocumentLinkResolve(async (link, token) => {
    const at = link.data as lsp.TextDocumentPositionParams;
    const [found] = (await session.ask(at.textDocument.uri, "definition", session.cursor(at), { token })) ?? [];
    return found ? { ...link, target: session.uriOf(found.file) } : link;
  });

  return { documentLinkProvider: { resolveProvider: true } };
};
