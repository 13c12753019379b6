// Findings and quick fixes over the protocol.
import { expect, test } from "vitest";
import { editorOn } from "../support/command";

const MISMATCH = 'PACKAGES += "x-bar"\nLICENSE:${PN}-bar = "MIT"\n';

test("a finding follows unsaved edits and the settings, and comes with its fixes", async () => {
  const { editor, file } = await editorOn('A = "a"');
  expect(await editor.diagnostics(file)).toEqual([]);
  await editor.edit(file, MISMATCH);
  const [found] = await editor.diagnostics(file);
  const range = { start: { line: 1, character: 8 }, end: { line: 1, character: 17 } };
  expect(found).toMatchObject({ code: "package-name-mismatch", severity: 2, range });
  expect(found.relatedInformation[0].location).toMatchObject({ uri: editor.uri(file), range: { start: { line: 0 } } });

  const textDocument = { uri: editor.uri(file) };
  expect(
    await editor.request("textDocument/codeAction", { textDocument, range, context: { diagnostics: [found] } }),
  ).toMatchObject([
    { isPreferred: true, edit: { changes: { [textDocument.uri]: [{ range, newText: "x-bar" }] } } },
    { title: "Silence package-name-mismatch on this line" },
  ]);

  const bitbakeLens = { index: false, diagnostics: { severity: { "package-name-mismatch": "error" } } };
  await editor.connection.sendNotification("workspace/didChangeConfiguration", { settings: { bitbakeLens } });
  expect(await editor.diagnostics(file, ([first]) => first.severity !== 2)).toMatchObject([{ severity: 1 }]);
});

test("an unsaved edit to local.conf refreshes the open recipe", async () => {
  const { editor, file, at } = await editorOn("inherit ${WANTED}\n//- build/conf/local.conf +\nWANTED = 'gone'");
  expect(await editor.diagnostics(file)).toMatchObject([{ code: "missing-class" }]);
  const local = at("build/conf/local.conf");
  await editor.open(local);
  await editor.edit(local, editor.text(local).replace("gone", "greeting"));
  expect(await editor.diagnostics(file, (found) => found.length !== 1)).toEqual([]);
});

test("files that are edited together all get their findings, and so does one that only reads them", async () => {
  const includes = ["one", "two"].map((name) => `//- meta-demo/recipes/x/${name}.inc\n`).join("");
  const text = "require recipes/x/one.inc\nrequire recipes/x/two.inc\ninherit ${FIRST}${SECOND}\n";
  const { editor, file, at } = await editorOn(text + includes);
  expect(await editor.diagnostics(file)).toMatchObject([{ code: "missing-class" }]);
  const [one, two] = ["one", "two"].map((name) => at(`meta-demo/recipes/x/${name}.inc`));
  await Promise.all([editor.open(one), editor.open(two)]);
  await Promise.all([editor.edit(one, 'FIRST = "greet"\n'), editor.edit(two, 'SECOND = "ing"\nslip\n')]);
  expect(await editor.diagnostics(one)).toEqual([]);
  expect(await editor.diagnostics(two)).toMatchObject([{ code: "syntax-error" }]);
  expect(await editor.diagnostics(file, ([first]) => first?.code !== "missing-class")).toMatchObject([
    { code: "syntax-error" },
  ]);
});
