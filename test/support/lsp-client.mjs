// A small editor that talks to the built server over standard input and output. Tests, the demonstration and the
// benchmark share it.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";

export const BBLENS = fileURLToPath(new URL("../../dist/bblens.js", import.meta.url));

/** What today's editors can do, unless a test says otherwise. */
const USUAL = { textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } } };

/** A server that has been told nothing yet. */
export function startServer(env) {
  const server = spawn(process.execPath, [BBLENS, "lsp", "--stdio"], {
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, ...env },
  });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  return { server, connection };
}

export async function startEditor(root, { initializationOptions, capabilities = USUAL, env, others = [] } = {}) {
  const { server, connection } = startServer(env);
  const documents = new Map();
  const notifications = [];
  const waiting = new Set();
  connection.onNotification((method, parameters) => {
    if (notifications.push({ method, parameters }) > 1000) notifications.shift();
    for (const check of waiting) check();
  });
  connection.onRequest(() => null);
  connection.listen();
  const uri = (file) => pathToFileURL(file).href;
  const workspaceFolders = [root, ...others].map((folder) => ({ uri: uri(folder), name: "workspace" }));
  const initialized = await connection.sendRequest("initialize", {
    processId: null,
    rootUri: uri(root),
    workspaceFolders,
    capabilities,
    initializationOptions,
  });
  await connection.sendNotification("initialized", {});

  /** `where` is a piece of the file's text; `$0` in it is the cursor, which otherwise stands after its first character. */
  const at = (file, where) => {
    const { text } = documents.get(file);
    const found = text.indexOf(where.replace("$0", ""));
    if (found < 0) throw new Error(`${file} does not hold ${where}`);
    const before = text.slice(0, found + (where.includes("$0") ? where.indexOf("$0") : 1)).split(/\r\n?|\n/);
    return { textDocument: { uri: uri(file) }, position: { line: before.length - 1, character: before.at(-1).length } };
  };

  return {
    pid: server.pid,
    connection,
    capabilities: initialized.capabilities,
    notifications,
    uri,
    at,
    text: (file) => documents.get(file).text,
    open(file, text = fs.readFileSync(file, "utf8")) {
      documents.set(file, { text, version: 1 });
      return connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri: uri(file), languageId: "bitbake", version: 1, text },
      });
    },
    edit(file, text) {
      const version = documents.get(file).version + 1;
      documents.set(file, { text, version });
      return connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uri(file), version },
        contentChanges: [{ text }],
      });
    },
    request: (method, parameters) => connection.sendRequest(method, parameters),
    hover: async (file, where) => (await connection.sendRequest("textDocument/hover", at(file, where)))?.contents.value,
    definition: (file, where) => connection.sendRequest("textDocument/definition", at(file, where)),
    /** The diagnostics pushed for the file's present version, once `accept` likes them. */
    diagnostics: (file, accept = () => true) =>
      new Promise((resolve) => {
        const check = () => {
          const { parameters } =
            notifications.findLast(
              ({ method, parameters }) =>
                method === "textDocument/publishDiagnostics" && fileURLToPath(parameters.uri) === file,
            ) ?? {};
          if (!parameters || parameters.version !== documents.get(file)?.version || !accept(parameters.diagnostics))
            return;
          waiting.delete(check);
          resolve(parameters.diagnostics);
        };
        waiting.add(check);
        check();
      }),
    async close() {
      await connection.sendRequest("shutdown");
      connection.dispose();
      server.kill();
    },
  };
}
