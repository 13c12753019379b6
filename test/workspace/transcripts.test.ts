// Anonymous functions are replayed from what they said to `d`, and give what running them would.
import { expect, onTestFinished, test, vi } from "vitest";
import { lineOf } from "../../server/src/datastore/model";
import { Interpreter } from "../../server/src/python/machine/interpreter";
import { fixture, RECIPE } from "../support/fixture";

function editing(body: string, more = "") {
  const { workspace, at, variant } = fixture(`${more}\n//- ${RECIPE}\n`);
  const calls = vi.spyOn(Interpreter.prototype, "call");
  onTestFinished(() => calls.mockRestore());
  return (head: string) => {
    workspace.edit(at(RECIPE), `${head}\npython () {\n${body.replace(/^/gm, "    ")}\n}\n`);
    calls.mockClear();
    const { store, problems } = variant();
    return { store, problems, entered: calls.mock.calls.filter(([name]) => name === "function").length };
  };
}

test("an edit that a function does not read runs no Python, and its writes have their new lines", () => {
  const after = editing('d.appendVar("OUT", d.getVar("IN") + "!")');
  expect(after('IN = "a"').entered).toBe(1);
  const { store, entered } = after('OTHER = "1"\nIN = "a"');
  expect([entered, store.text("OUT"), lineOf(store.history("OUT")[0].origin.place)]).toEqual([0, "a!", 4]);
});

test("where an answer differs, the writes before it are not made twice", () => {
  const after = editing(
    'd.appendVar("OUT", "<")\nc = d.createCopy()\nc.setVar("X", "x")\nd.appendVar("OUT", c.getVar("IN"))',
  );
  const runs = ["a", "${X}", "a", "${X}"].map((value) => after(`IN = "${value}"`));
  expect(runs.map(({ entered }) => entered)).toEqual([1, 1, 0, 0]);
  expect(runs.map(({ store }) => store.text("OUT"))).toEqual(["<a", "<x", "<a", "<x"]);
});

test("a read that now fails raises inside the function, which may catch it", () => {
  const after = editing('try:\n    d.setVar("OUT", d.getVar("IN"))\nexcept Exception:\n    d.setVar("OUT", "caught")');
  after('IN = "a"');
  const { store, problems } = after('IN = "${@1 / 0}"');
  expect([store.text("OUT"), problems]).toEqual(["caught", []]);
});

test.each(['os.listdir("/")', 'bb.warn("hm")', "time.time()", 'd.setVar("OBJECT", {})'])(
  "a function with %s runs every time",
  (line) => {
    const after = editing(`import time\n${line}`);
    expect(["", "# a", "# b"].map((head) => after(head).entered)).toEqual([1, 1, 1]);
  },
);

test("a function that asks about a path is replayed until that path changes", () => {
  const { workspace, at, variant, write } = fixture(`\n//- ${RECIPE}\n`);
  const calls = vi.spyOn(Interpreter.prototype, "call");
  onTestFinished(() => calls.mockRestore());
  const body = 'd.setVar("OUT", str(os.path.isfile(d.expand("${THISDIR}/note"))))';
  const inline = "INLINE = \"${@os.path.exists(d.expand('${THISDIR}/note'))}\"";
  const after = (head: string) => {
    workspace.edit(at(RECIPE), `${head}\n${inline}\npython () {\n    ${body}\n}\n`);
    calls.mockClear();
    const { store } = variant();
    return [store.text("OUT"), store.text("INLINE"), calls.mock.calls.filter(([name]) => name === "function").length];
  };
  after("");
  expect(after("# a")).toEqual(["False", "False", 0]);
  write("meta-demo/recipes/x/note", "");
  workspace.refresh();
  expect(after("# a")).toEqual(["True", "True", 1]);
});

test("a changed def is run again", () => {
  const after = editing('d.setVar("OUT", word())');
  after('def word():\n    return "old"');
  expect(after('def word():\n    return "new"').store.text("OUT")).toBe("new");
});

test("where hidden state sends Python another way, the recipe is evaluated again without transcripts", () => {
  const library = "//- meta-core/lib/example/__init__.py +\nimport itertools\nturns = itertools.count()";
  const after = editing(
    'if next(example.turns) == 0:\n    d.setVar("FIRST", "1")\nd.setVar("OUT", d.getVar("IN"))',
    library,
  );
  after('IN = "a"');
  const { store } = after('IN = "b"');
  expect([store.text("FIRST"), store.text("OUT")]).toEqual(["", "b"]);
});

test("inline Python that writes or copies is replayed too, with its result and its writes", () => {
  const { workspace, at, variant } = fixture(`\n//- ${RECIPE}\n`);
  const calls = vi.spyOn(Interpreter.prototype, "call");
  onTestFinished(() => calls.mockRestore());
  const code = `def both(d):
    d.appendVar("SEEN", "+")
    c = d.createCopy()
    c.setVar("X", "x")
    return c.getVar("IN")
OUT = "\${@both(d)}"`;
  const after = (value: string, step: number) => {
    workspace.edit(at(RECIPE), `# ${step}\nIN = "${value}"\n${code}\n`);
    const { store } = variant();
    calls.mockClear();
    const out = store.text("OUT");
    return [out, store.text("SEEN"), calls.mock.calls.filter(([name]) => name === "evaluate").length];
  };
  expect(["a", "a", "a", "${X}", "${X}", "a"].map(after)).toEqual([
    ["a", "+", 1],
    ["a", "+", 1],
    ["a", "+", 0],
    ["x", "+", 1],
    ["x", "+", 0],
    ["a", "+", 0],
  ]);
});
