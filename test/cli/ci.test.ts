// What a CI job needs of `bblens check`: a baseline, all machines, and SARIF as GitHub reads it.
import fs from "node:fs";
import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { bblens } from "../support/command";
import { RECIPE, writeFixture } from "../support/fixture";

const FOLDER = "meta-demo/recipes/x";
const OLD = 'A = "${@1 / 0}"\n';
const lines = (stdout: string) => JSON.parse(stdout).map(({ line, code }) => `${line} ${code}`);

test("a baseline hides the old findings after lines move and the recipe is upgraded, and no new one", () => {
  const { root, at, write } = writeFixture(OLD);
  const check = () => bblens(root, "check", "--format", "json", "--baseline", "known.json", FOLDER);
  expect(bblens(root, "check", "--write-baseline", "known.json", FOLDER)).toMatchObject({ status: 0, stdout: "" });
  expect(JSON.parse(fs.readFileSync(at("known.json"), "utf8"))).toEqual({
    version: 1,
    findings: [{ file: `${FOLDER}/x_%.bb`, code: "python-error", text: OLD.trim(), count: 1 }],
  });

  fs.rmSync(at(RECIPE));
  write(`${FOLDER}/x_2.0.bb`, `# moved\n\n${OLD}`);
  expect(check()).toMatchObject({ status: 0, stdout: "[]\n", stderr: "The baseline hides 1 finding.\n" });

  write(`${FOLDER}/x_2.0.bb`, `inherit gone\n${OLD}`);
  const { status, stdout } = check();
  expect([status, lines(stdout)]).toEqual([1, ["1 missing-class"]]);

  write(`${FOLDER}/x_2.0.bb`, "");
  expect(check().stderr).toContain("lists 1 finding now gone");
});

test("writing a baseline for one folder keeps the entries of the others", () => {
  const other = { file: "meta-other/a.bb", code: "syntax-error", text: "A =", count: 2 };
  const stale = { ...other, file: `${FOLDER}/gone.bb` };
  const { root, at, write } = writeFixture(OLD);
  write("known.json", `\ufeff${JSON.stringify({ version: 1, findings: [other, stale] })}\r\n`);
  bblens(root, "check", "--write-baseline", "known.json", FOLDER);
  const { findings } = JSON.parse(fs.readFileSync(at("known.json"), "utf8"));
  expect(findings).toEqual([expect.objectContaining({ code: "python-error" }), other]);
});

test.each([
  ["--baseline", undefined, /does not exist. Write it with/],
  ["--baseline", '{"version": 2, "findings": []}', /needs a newer bblens/],
  ["--baseline", '{"version": 1, "findings": [{"file": "a"}]}', /finding 1 must have/],
  ["--write-baseline", "<<<<<<< HEAD\n", /cannot be read as a baseline/],
  ["--write-baseline", '{"name": "another file"}', /is no baseline/],
])("%s with %j is refused, and the file stays", (flag, text, advice) => {
  const { root, at, write } = writeFixture(OLD);
  if (text) write("known.json", text);
  expect(bblens(root, "check", flag, "known.json", FOLDER)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(advice),
  });
  expect(fs.existsSync(at("known.json")) ? fs.readFileSync(at("known.json"), "utf8") : undefined).toBe(text);
});

test("--all-machines names the machines that each finding holds for", () => {
  const { root } = writeFixture(`${OLD}B:demoarm = "\${@[][0]}"\n`);
  const found = JSON.parse(bblens(root, "check", "--all-machines", "--format", "json", "meta-core", FOLDER).stdout);
  expect(found.map(({ line, machines }) => [line, machines])).toEqual([
    [1, ["demo64", "demoarm"]],
    [2, ["demoarm"]],
  ]);
  expect(found[1].message).toMatch(/\(on demoarm\)$/);
  expect(bblens(root, "check", "--all-machines", FOLDER)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("have no conf/machine"),
  });
});

test("SARIF fits its schema, with paths from the repository and fingerprints that outlast a move", () => {
  const { at, write } = writeFixture("//- .git/HEAD\n");
  const hello = "meta-demo/recipes/hello/hello_1.0.bb";
  const sarif = () => JSON.parse(bblens(at("build"), "check", "--format", "sarif", "../meta-demo").stdout);
  const log = sarif();
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  expect(validate(log) || validate.errors).toBe(true);

  const [{ results, tool }] = log.runs;
  expect(log.$schema).toMatch(/sarif-2\.1\.0/);
  expect(tool.driver.rules.filter(({ fullDescription }) => !fullDescription.text)).toEqual([]);
  expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe(hello);
  expect(results[0].message.text).toContain("${{PN}}-extra");

  write(hello, `\n\n${fs.readFileSync(at(hello), "utf8")}`);
  expect(results[0].partialFingerprints.primaryLocationLineHash).toMatch(/^\w+:1$/);
  expect(sarif().runs[0].results[0].partialFingerprints).toEqual(results[0].partialFingerprints);
});
