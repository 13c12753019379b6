// `bblens check` and `bblens env`: their formats, exit codes and errors.
import fs from "node:fs";
import { expect, test } from "vitest";
import { Progress } from "../../server/src/cli/progress";
import { bblens } from "../support/command";
import { EXAMPLE, RECIPE, writeFixture } from "../support/fixture";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";

test("text points at the words, and offers the fix", () => {
  const { stdout, status } = bblens(EXAMPLE, "check", ".");
  expect(stdout).toContain(`${HELLO}:9:9: warning: PACKAGES spells this package hello-extra`);
  expect(stdout).toContain('    9 | LICENSE:${PN}-extra = "GPL-3.0-only"\n      |         ^^^^^^^^^^^\n');
  expect(stdout).toMatch(/fix \(--fix\): Change to hello-extra\n\n1 warning in \d+ files\.\n$/);
  expect(status).toBe(1);
});

test("JSON has absolute paths, and works from anywhere", () => {
  expect(JSON.parse(bblens("/", "check", "--format", "json", `${EXAMPLE}/meta-demo`).stdout)).toEqual([
    {
      file: `${EXAMPLE}/${HELLO}`,
      line: 9,
      column: 9,
      code: "package-name-mismatch",
      severity: "warning",
      message: expect.any(String),
    },
  ]);
});

test("SARIF has the rule, a relative place and the fix", () => {
  const { version, runs } = JSON.parse(bblens(writeFixture("").root, "check", "--format", "sarif", HELLO).stdout);
  expect(version).toBe("2.1.0");
  expect(runs[0].tool.driver.rules.map(({ id }) => id)).toContain("package-name-mismatch");
  expect(runs[0].results).toMatchObject([
    {
      ruleId: "package-name-mismatch",
      locations: [{ physicalLocation: { artifactLocation: { uri: HELLO }, region: { startLine: 9, startColumn: 9 } } }],
      fixes: [{ artifactChanges: [{ replacements: [{ insertedContent: { text: "hello-extra" } }] }] }],
    },
  ]);
});

test("a part of a partition layout is not taken for metadata", () => {
  const { root } = writeFixture(
    `LICENSE = "CLOSED"\n//- meta-demo/wic/board.wks.inc\ninclude common.wks.inc\npart /boot --size 64\n`,
  );
  const found = JSON.parse(bblens(root, "check", "--format", "json", "meta-demo").stdout);
  expect(found.filter(({ file }) => file.endsWith(".wks.inc"))).toEqual([]);
});

test("information does not fail the check", () => {
  const { stdout, status } = bblens(EXAMPLE, "check", "--severity", "package-name-mismatch=information", HELLO);
  expect([status, stdout]).toEqual([0, expect.stringContaining("1 note")]);
});

test("--fix applies what is safe, and leaves a guess", () => {
  const { root, at } = writeFixture('SRC_URI = "file://${PN}.conf file://${P}.patch"\nRDEPNDS:${PN} = "sh"\n');
  const { stdout, stderr } = bblens(root, "check", "--fix", RECIPE);
  expect(fs.readFileSync(at(RECIPE), "utf8")).toBe(
    'SRC_URI = "file://${BPN}.conf file://${BP}.patch"\nRDEPNDS:${PN} = "sh"\n',
  );
  expect([stderr, stdout]).toEqual(["Applied 2 fixes.\n", expect.stringContaining("perhaps: Change to RDEPENDS")]);
});

test("several workers give the answer of one", () => {
  const recipes = Array.from({ length: 50 }, (_, n) => `meta-demo/recipes/r/r${n}.bb`);
  const { root } = writeFixture(recipes.map((name) => `//- ${name}\nSRC_URI = "file://\${PN}.conf"\n`).join(""));
  for (const words of [
    ["check", "meta-demo"],
    ["env", "--json", ...recipes],
  ]) {
    const [one, three] = ["1", "3"].map((jobs) => bblens(root, ...words, "--jobs", jobs).stdout);
    expect(one).toContain("lib32-r49.conf");
    expect(three).toBe(one);
  }
});

test.each([
  [["check", "gone"], /does not exist. Check the path/],
  [["check", "meta-core/lib"], /holds no BitBake files. Give the folder of a layer/],
  [["check", "--build-dir", "meta-core", "."], /no conf\/bblayers.conf. Name the folder/],
  [["check", "--severity", "multilib-np=off", "."], /Did you mean multilib-pn/],
  [["env", "build/conf/local.conf"], /Give the path of a .bb file/],
  [["chek"], /Did you mean check[^]*--help/],
])("%j exits with 2, and says what to do", (words, advice) => {
  expect(bblens(EXAMPLE, ...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(advice) });
});

test("progress is drawn on a terminal only", () => {
  const drawn = (isTTY: boolean) => {
    const written: string[] = [];
    new Progress(1, { isTTY, columns: 80, write: (text) => written.push(text) > 0 }).advance("/a/x.bb");
    return written.at(-1);
  };
  expect(drawn(false)).toBeUndefined();
  if (process.env.TERM !== "dumb") expect(drawn(true)).toMatch(/#\] 1\/1 x\.bb$/);
});
