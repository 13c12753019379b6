// Each fault gives a finding at its line, and the next edit is answered. The server runs in its own process, under its
// own caps on memory, and the runner's limit caps the time.
import { Cancelled } from "../../server/src/python/supervision";
import { expect, onTestFinished, test } from "vitest";
import { limits } from "../../server/src/host/limits";
import { Service } from "../../server/src/service/service";
import { defaultSettings } from "../../server/src/workspace/settings";
import { checked } from "../diagnostics/support";
import { editorOn } from "../support/command";
import { EXAMPLE, fixture } from "../support/fixture";

const python = (...lines: string[]) => `python () {\n${lines.map((line) => `    ${line}\n`).join("")}}\n`;
const chain = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => line(n)).join("\n");

test.for([
  ["an endless loop", python("while True: pass"), [1, 2], /limit of 5 seconds/],
  ["an endless expression", 'A = "${@any(False for _ in iter(int, 1))}"', [1], /limit of 5 seconds/],
  [
    "a loop that swallows the stop",
    python("while True:", "    try: sum(x for x in iter(int, 1))", "    except: pass"),
    [1, 2, 3, 4],
    /limit of (5|10) seconds/,
  ],
  ["a loop inside C", python("sum(iter(int, 1))"), [1], /did not stop within the limit of 10 seconds/],
  ["a huge allocation", python('"x" * 2**30'), [2], /512 MB/],
  ["many allocations", python("kept = []", "while True: kept.append(bytes(2**24))"), [3], /512 MB/],
  ["endless writes", python('while True: d.appendVar("A", "x" * 2**20)'), [2], /writing 128 MB/],
  ["endless copies", python("kept = []", "while True: kept.append(d.createCopy())"), [3], /limit of/],
  ["endless files", python('for n in range(99): open("/f%d" % n, "wb").write(bytes(2**20))'), [2], /No space/],
  ["os._exit", python("os._exit(1)"), [2], /end the process/],
  ["an exit below os", python("import posix", "posix._exit(3)"), [1], /status 3/],
  ["print", python('print("Content-Length: 2\\r\\n\\r\\n{}")'), [1, 2], /Content-Length/],
  ["deep recursion", 'def f():\n    return f()\nA = "${@f()}"', [2], /RecursionError/],
  ["recursion inside C", python("a = []", "for _ in range(10**6): a = [a]", "repr(a)"), [1, 4], /stack|Recursion/],
  ["recursion through d", "A = \"${@d.getVar('A')}\"", [1], /refers to itself/],
  ["an include cycle", "require x.inc\n//- meta-demo/recipes/x/x.inc\nrequire x_1.0.bb", [1], /circle/],
  ["self-reference", 'A = "${A}"', [1], /refers to itself/],
  ["exponential size", `A0 = "x"\n${chain(60, (n) => `A${n + 1} = "\${A${n}}\${A${n}}"`)}`, [26], /grows past/],
  [
    "exponential time",
    `${chain(2, (n) => `W${n} = "\${@d.setVar('B', '') or ''}"`)}\n${chain(60, (n) => `A${n + 1} = "\${A${n}}\${W0}\${W1}\${A${n}}"`)}\nA0 = ""`,
    [15, 16, 17],
    /50000 expansions/,
  ],
] as [string, string, number[], RegExp][])("%s", async ([, text, lines, message]) => {
  const { editor, file } = await editorOn(text);
  const [first] = await editor.diagnostics(file);
  expect(first.message).toMatch(message);
  expect(lines).toContain(first.range.start.line + 1);

  await editor.edit(file, 'A = "${@6 * 7}"\n');
  expect(await editor.hover(file, "$0A =")).toContain("\n42\n");
  expect(await editor.diagnostics(file)).toEqual([]);
});

test("an edit does not wait for the loop that it mends", () => {
  const { workspace, value } = fixture(python("while True: pass"));
  workspace["supervision"].superseded = () => true;
  expect(() => value("PN")).toThrow(Cancelled);
});

test("a library that never finishes its import is stopped", () => {
  const usual = limits.importMs;
  onTestFinished(() => void (limits.importMs = usual));
  limits.importMs = 4000;
  const { found } = checked("//- meta-core/lib/example/__init__.py +\nwhile True: pass", {
    file: "meta-core/conf/layer.conf",
  });
  expect(found).toMatchObject([{ code: "limit-exceeded", range: { start: { line: 7 } } }]);
});

test.each([
  [
    /Includes nest deeper/,
    `require 0.inc\n${chain(120, (n) => `//- meta-demo/recipes/x/${n}.inc\ninclude ${n + 1}.inc`)}`,
  ],
  [
    /More files are included/,
    `require 0.inc\n${chain(40, (n) => `//- meta-demo/recipes/x/${n}.inc\ninclude ${n + 1}.inc ${n + 1}.inc`)}`,
  ],
  [/References nest deeper/, chain(200, (n) => `A${n} = "\${A${n + 1}}"`)],
])("the limit %s is named", (message, text) => {
  expect(checked(text).found[0]).toMatchObject({ code: "limit-exceeded", message: expect.stringMatching(message) });
});

test("a dead worker is replaced, with the unsaved buffers", async () => {
  const service = new Service(EXAMPLE, defaultSettings(), true);
  onTestFinished(() => service.close());
  const recipe = `${EXAMPLE}/meta-demo/recipes/hello/hello_1.0.bb`;
  service.edit(recipe, 'A = "unsaved"');
  const answer = service.request("getvar", { name: "A", recipe, valueOnly: true });
  await service["worker"].terminate();
  expect((await answer).output).toBe("unsaved\n");
});
