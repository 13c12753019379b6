// Lets the server follow open kas files, and answer in their headers. They stay YAML, and other YAML is never sent.
import { Disposable, languages, workspace, type TextDocument } from "vscode";
import {
  DefinitionRequest,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  HoverRequest,
} from "vscode-languageclient/node";
import { isKasDocument, type Server } from "./server";

const YAML = { language: "yaml", scheme: "file" };

export function kasDocuments(server: Server): Disposable {
  const { client } = server;
  const { code2ProtocolConverter: toServer, protocol2CodeConverter: fromServer } = client;
  /** Those that the running server has. One stays, even while an edit takes its `header` away. */
  const sent = new Set<TextDocument>();
  // A notification fails only while the server restarts, after which all documents are sent again.
  const quietly = (sending: Promise<void>): void => void sending.catch(() => undefined);
  const send = (document: TextDocument): void => {
    if (!client.isRunning()) return;
    if (sent.has(document)) {
      quietly(
        client.sendNotification(DidChangeTextDocumentNotification.type, toServer.asChangeTextDocumentParams(document)),
      );
    } else if (isKasDocument(document)) {
      sent.add(document);
      quietly(
        client.sendNotification(DidOpenTextDocumentNotification.type, toServer.asOpenTextDocumentParams(document)),
      );
    }
  };
  const isKnown = (document: TextDocument): boolean => sent.has(document) && client.isRunning();

  return Disposable.from(
    server.onDidStart(() => {
      sent.clear();
      workspace.textDocuments.forEach(send);
    }),
    workspace.onDidOpenTextDocument(send),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) send(document);
    }),
    workspace.onDidCloseTextDocument((document) => {
      if (!sent.delete(document) || !client.isRunning()) return;
      quietly(
        client.sendNotification(DidCloseTextDocumentNotification.type, toServer.asCloseTextDocumentParams(document)),
      );
    }),
    languages.registerHoverProvider(YAML, {
      async provideHover(document, position, token) {
        if (!isKnown(document)) return undefined;
        const at = toServer.asTextDocumentPositionParams(document, position);
        return fromServer.asHover(await client.sendRequest(HoverRequest.type, at, token));
      },
    }),
    languages.registerDefinitionProvider(YAML, {
      async provideDefinition(document, position, token) {
        if (!isKnown(document)) return undefined;
        const at = toServer.asTextDocumentPositionParams(document, position);
        return fromServer.asDefinitionResult(await client.sendRequest(DefinitionRequest.type, at, token));
      },
    }),
  );
}
