// What the specification of the protocol asks of any server: its life cycle, errors, and modest editors.
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { asPlainText, code, codeBlock, link, literal } from "../../server/src/explain/markdown";
import { RECIPE, writeFixture } from "../support/fixture";
import { startEditor, startServer } from "../support/lsp-client.mjs";

const initializationOptions = { settings: { index: false } };

async function open(text: string, options: object) {
  const { root, at } = writeFixture(text);
  const editor = await startEditor(root, { initializationOptions, ...options });
  onTestFinished(() => editor.close());
  await editor.open(at(RECIPE));
  return { editor, root, at, file: at(RECIPE) };
}

test("requests are refused before initialize and after shutdown, and exit then gives 0", async () => {
  const { server, connection } = startServer();
  onTestFinished(() => void server.kill());
  connection.listen();
  const symbols = () => connection.sendRequest("workspace/symbol", { query: "a" });
  const initialize = () => connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  await expect(symbols()).rejects.toMatchObject({ code: -32002 });
  await initialize();
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  expect(await symbols()).toEqual([]);
  await connection.sendRequest("shutdown");
  await expect(symbols()).rejects.toMatchObject({ code: -32600 });
  await connection.sendNotification("exit");
  expect((await once(server, "exit"))[0]).toBe(0);
});

test("the server ends with its input", async () => {
  const { server } = startServer();
  server.stdin.end();
  expect((await once(server, "exit"))[0]).toBe(1);
});

test("a cancelled request gets the error for that, and the next one its answer", async () => {
  const { editor, file } = await open('A = "${PN}"', {});
  const source = new CancellationTokenSource();
  const answer = editor.connection.sendRequest("textDocument/hover", editor.at(file, "PN"), source.token);
  source.cancel();
  await expect(answer).rejects.toMatchObject({ code: -32800 });
  expect(await editor.hover(file, "PN")).toContain("\nx\n");
});

test("an editor with neither Markdown nor code action literals gets plain text and commands", async () => {
  const capabilities = { textDocument: { hover: { contentFormat: ["plaintext"] } }, workspace: { applyEdit: true } };
  const { editor, file } = await open('PACKAGES += "x-bar"\nLICENSE:${PN}-bar = "MIT"\nA = "*_a_*"\n', {
    capabilities,
  });
  const { contents } = await editor.request("textDocument/hover", editor.at(file, '$0A = "*'));
  expect(contents.kind).toBe("plaintext");
  expect(contents.value).toMatch(/^A in x \(target\)\n\n {4}\*_a_\*\n\nHistory\n- .*x_1\.0\.bb:3/);
  expect(contents.value).not.toMatch(/`|file:|\\/);

  expect(editor.capabilities.codeActionProvider).toBe(true);
  const [{ range }] = await editor.diagnostics(file);
  const request = { textDocument: { uri: editor.uri(file) }, range, context: { diagnostics: [] } };
  const [fix] = await editor.request("textDocument/codeAction", request);
  expect(editor.capabilities.executeCommandProvider.commands).toContain(fix.command);
  const applied: unknown[] = [];
  editor.connection.onRequest("workspace/applyEdit", ({ edit }) => (applied.push(edit), { applied: true }));
  await editor.request("workspace/executeCommand", fix);
  await editor.edit(file, "");
  await expect(editor.request("workspace/executeCommand", fix)).rejects.toMatchObject({ code: -32801 });
  expect(applied).toEqual([{ changes: { [editor.uri(file)]: [{ range, newText: "x-bar" }] } }]);
});

test.each(["a *b* [c](d) \\e ~~f~~", "`a` `` b", "``` a"])("plain text keeps %j as it is", (text) => {
  const markdown = `**${code(text)}** *${literal(text)}* ${link(text, "file:///a (b)")}\n\n${codeBlock(text)}`;
  expect(asPlainText(markdown)).toBe(`${text} ${text} ${text}\n\n    ${text}`);
});

test("symbols come from every folder, and a folder's findings go with it", async () => {
  const other = writeFixture('ONLY_THERE = "1"\n//- build/conf/local.conf +\nrequire gone.conf');
  const capabilities = { workspace: { workspaceFolders: true } };
  const { editor } = await open('A = "1"', { capabilities, others: [other.root] });
  expect(await editor.request("workspace/symbol", { query: "ONLY_THERE" })).toMatchObject([
    { location: { uri: editor.uri(other.at(RECIPE)) } },
  ]);

  const local = other.at("build/conf/local.conf");
  await editor.open(other.at(RECIPE));
  await editor.diagnostics(local, (found) => found.length > 0);
  await editor.connection.sendNotification("workspace/didChangeWorkspaceFolders", {
    event: { added: [], removed: [{ uri: editor.uri(other.root), name: "workspace" }] },
  });
  expect(await editor.diagnostics(local, (found) => found.length === 0)).toEqual([]);
});
