/** The language server: the life of the connection. Each request is handled by a feature. */
import * as lsp from "vscode-languageserver/node";
import manifest from "../../../package.json";
import { pathOf } from "./convert";
import { lifecycle } from "./lifecycle";
import { FEATURES } from "./registry";
import { Session } from "./session";
import { asRecord } from "./settings";

export function startServer(transport: "stdio" | "ipc"): void {
  const connection = connect(transport);
  const session = new Session(connection);
  const offered = FEATURES.map((feature) => feature(session));

  connection.onInitialize((parameters) => {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- some editors send nothing else
    const { capabilities, workspaceFolders, rootUri } = parameters;
    session.capabilities = capabilities;
    session.folders = foldersOf(workspaceFolders?.length ? workspaceFolders : rootUri ? [{ uri: rootUri }] : []);
    session.configure(asRecord(parameters.initializationOptions));
    const wanted = offered.map((more) => (typeof more === "function" ? more(capabilities) : more));
    return {
      serverInfo: { name: "bblens", version: manifest.version },
      capabilities: wanted.reduce((all, more) => ({ ...all, ...more }), {
        textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      }),
    };
  });
  connection.onInitialized(() => {
    if (!session.capabilities.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const gone = foldersOf(removed);
      void session.setFolders([...session.folders.filter((folder) => !gone.includes(folder)), ...foldersOf(added)]);
    });
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    const { bitbakeLens } = asRecord(settings);
    if (bitbakeLens === undefined) return;
    // Once the section names a build, or says that there is none, it replaces the one given at the start.
    const { buildDir } = asRecord(bitbakeLens);
    session.configure({ settings: bitbakeLens, ...(buildDir !== undefined && { buildDir }) });
  });
  connection.onDidChangeWatchedFiles(({ changes }) => session.refresh(changes.map(({ uri }) => uri)));
  connection.onShutdown(() => session.close());
  connection.listen();
}

function connect(transport: "stdio" | "ipc"): lsp.Connection {
  const writer = transport === "ipc" ? new lsp.IPCMessageWriter(process) : new lsp.StreamMessageWriter(process.stdout);
  // Only when it is given the stream itself does the library end the server with its input.
  const input: unknown = transport === "ipc" ? new lsp.IPCMessageReader(process) : process.stdin;
  const reader = input as lsp.MessageReader;
  return lsp.createConnection(lsp.ProposedFeatures.all, reader, writer, { messageStrategy: lifecycle(writer) });
}

function foldersOf(folders: readonly { uri: string }[]): string[] {
  return folders.filter(({ uri }) => Session.isFile(uri)).map(({ uri }) => pathOf(uri));
}
