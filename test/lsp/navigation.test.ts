// The features for getting around, over the protocol.
import { expect, onTestFinished, test } from "vitest";
import { RECIPE, writeFixture } from "../support/fixture";
import { startEditor } from "../support/lsp-client.mjs";

const range = (line: number, from: number, to: number) => ({
  start: { line, character: from },
  end: { line, character: to },
});

async function start(capabilities = {}) {
  const { root, at } = writeFixture(`
    require x.inc
    A = "😀 \${MINE}"
    do_x() {
        echo $(date)
    }
    //- meta-demo/recipes/x/x.inc
    MINE = "mine"
    MINE[doc] = "[a](command:b) **c**"`);
  const editor = await startEditor(root, { capabilities });
  onTestFinished(() => editor.close());
  const [file, include] = [at(RECIPE), at("meta-demo/recipes/x/x.inc")];
  await editor.open(file);
  const textDocument = { uri: editor.uri(file) };
  const ask = (method: string, more = {}) => editor.request(`textDocument/${method}`, { textDocument, ...more });
  return { editor, file, include, ask, textDocument, name: editor.at(file, "MINE") };
}

test("definition, references and rename", async () => {
  const { editor, file, include, ask, name } = await start();
  const [use, uri] = [range(1, 10, 14), editor.uri(include)];
  expect(await ask("definition", name)).toEqual([{ uri, range: range(0, 0, 4) }]);
  expect(await ask("references", { ...name, context: { includeDeclaration: false } })).toEqual([
    { uri: editor.uri(file), range: use },
  ]);
  expect(await ask("documentHighlight", name)).toEqual([{ range: use, kind: 2 }]);
  expect(await ask("prepareRename", name)).toEqual({ range: use, placeholder: "MINE" });
  expect((await ask("rename", { ...name, newName: "OURS" })).changes).toEqual({
    [editor.uri(file)]: [{ range: use, newText: "OURS" }],
    [uri]: [0, 1].map((line) => ({ range: range(line, 0, 4), newText: "OURS" })),
  });
  await expect(ask("rename", { ...name, newName: "A" })).rejects.toThrow("already used at x_1.0.bb:2");
});

test("completion on an unsaved, half-typed line; its documentation is plain text", async () => {
  const { editor, file, ask } = await start();
  await editor.edit(file, 'require x.inc\nB = "${MI');
  expect(await ask("completion", editor.at(file, "MI$0"))).toContainEqual(
    expect.objectContaining({
      documentation: "[a](command:b) **c**",
      textEdit: { range: range(1, 7, 9), newText: "MINE" },
    }),
  );
});

test("symbols, folding, selection and tokens", async () => {
  const { editor, include, ask, name } = await start({
    textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
  });
  expect((await ask("documentSymbol")).at(-1)).toMatchObject({ name: "do_x", selectionRange: range(2, 0, 4) });
  expect((await editor.request("workspace/symbol", { query: "mine" }))[0]).toMatchObject({
    name: "MINE",
    location: { uri: editor.uri(include), range: range(0, 0, 4) },
  });
  expect(await ask("foldingRange")).toEqual([{ startLine: 2, endLine: 3 }]);
  expect(await ask("selectionRange", { positions: [name.position] })).toMatchObject([
    { range: range(1, 10, 14), parent: { range: range(1, 8, 15) } },
  ]);
  const { tokenTypes } = editor.capabilities.semanticTokensProvider.legend;
  const [variable, call] = ["variable", "function"].map((type) => tokenTypes.indexOf(type));
  expect((await ask("semanticTokens/full")).data).toEqual([
    1,
    0,
    1,
    variable,
    1,
    0,
    10,
    4,
    variable,
    0,
    1,
    0,
    4,
    call,
    1,
  ]);
});

test("hints follow an edit to another file, and the setting", async () => {
  const { editor, include, ask } = await start({ workspace: { inlayHint: { refreshSupport: true } } });
  const hints = () => ask("inlayHint", { range: range(1, 0, 99) });
  const refresh = () =>
    new Promise((done) => editor.connection.onRequest("workspace/inlayHint/refresh", () => (done(null), null)));
  expect(await hints()).toEqual([{ position: { line: 1, character: 15 }, label: "mine", paddingLeft: true }]);
  await Promise.all([refresh(), editor.open(include, 'MINE = "ours"')]);
  expect(await hints()).toMatchObject([{ label: "ours" }]);
  const settings = { bitbakeLens: { inlayHints: false } };
  await Promise.all([refresh(), editor.connection.sendNotification("workspace/didChangeConfiguration", { settings })]);
  expect(await hints()).toEqual([]);
});
