// Text from metadata sends no escapes. Hovers and DOT have their own tests, in ide/ and graph/.
import { expect, test } from "vitest";
import { bblens, editorOn } from "../support/command";
import { RECIPE, writeFixture } from "../support/fixture";

const ESCAPES = "\x1b]0;title\x07\x9b31m";
const TEXT = `A = "${ESCAPES}"\npython () {\n    bb.warn("${ESCAPES}")\n}\n`;
const CONTROL = /(?![\n\t])\p{Cc}/u;

test.each([
  [["getvar", "-r", "x", "A"]],
  [["getvar", "-r", "x", "--value", "A"]],
  [["env", RECIPE]],
  [["env", "--json", RECIPE]],
  [["check", RECIPE]],
  [["check", "--format", "json", RECIPE]],
  [["check", "--format", "sarif", RECIPE]],
])("bblens %j spells them out", (words) => {
  const { stdout, stderr } = bblens(writeFixture(TEXT).root, ...words);
  expect(stdout).toMatch(/(x1b|u001b)\\*\]0;title/);
  expect(stdout + stderr).not.toMatch(CONTROL);
});

test("so do a diagnostic and a hover", async () => {
  const { editor, file } = await editorOn(TEXT);
  expect((await editor.diagnostics(file))[0].message).toBe("\\x1b]0;title\\x07\\x9b31m");
  expect(await editor.hover(file, "$0A =")).not.toMatch(CONTROL);
});
