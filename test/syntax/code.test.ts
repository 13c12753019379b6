// What is found inside Python and shell code, finished or not.
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { loadCodeReader, pythonEnclosingSpans, pythonTokens, shellTokens } from "../../server/src/syntax/code";

beforeAll(loadCodeReader);

const variables = (code: string) => pythonTokens(code).filter((token) => token.kind === "variable");
const textsOf = (tokens: { kind: string; start: number; end: number }[], code: string, kind: string) =>
  tokens.filter((token) => token.kind === kind).map(({ start, end }) => code.slice(start, end));
const python = (code: string, kind = "variable") => textsOf(pythonTokens(code), code, kind);
const shell = (code: string, kind = "command") => textsOf(shellTokens(code), code, kind);

describe("Python", () => {
  test.each([
    ["a body", '    if d.getVar("A"):\n        e.data.setVar("B", "no")\n', ["A", "B"]],
    ["a def", 'def f(d, x="no"):\n\treturn d.getVar("A")\n', ["A"]],
    ["an expression", "bb.utils.contains('A', 'no', d.getVar('B'), '', d)", ["A", "B"]],
    ["an expansion in an expression", "oe.utils.conditional('A', ${N}, 'x', 'y', d)", ["A"]],
    ["continuations", '    x = d.getVar("A") or \\\r\n  d.getVar( \\\n"B")\n', ["A", "B"]],
    ["clauses", ' try: d.getVar("A")\n except f(d.getVar("B")) as e:\n  pass\n else: d.delVar("C")', ["A", "B", "C"]],
    ["a class", '    class C(B):\n        @wrap(d.getVar("A"))\n        def f(s): return n-d.getVar("B")', ["A", "B"]],
    ["an f-string", `    bb.note(f"is {d.getVar('A')}")`, ["A"]],
    ["a choice", 'd.getVar("A" if "no" else "B")', ["A", "B"]],
    ["a rename", 'd.renameVar("A", "B")', ["A", "B"]],
    ["text after an emoji", 'f("é😀", d.getVar("A"))', ["A"]],
    ["no comment or string", '    # d.getVar("A")\n    """\nd.getVar("B")\n"""\n', []],
    ["an open string", '    x = d.getVar("DIS\n    d.getVar("B")\n', ["DIS", "B"]],
    ["an open bracket", '    if f(d.getVar("A"\n    d.getVar("B")\n', ["A", "B"]],
    ["a header without its colon", '    elif d.getVar("A")\n        d.getVar("B")\n', ["A", "B"]],
    ["an unfinished operator", '    x = d.getVar("A") +\n    d.\n    d.getVar("B")', ["A", "B"]],
    ["an empty name", 'd.getVar("', [""]],
  ])("finds variables in %s", (_, code, names) => {
    expect(python(code)).toEqual(names);
    expect(variables(code).map(({ name }) => name)).toEqual(names);
  });

  test("tells reads from writes, and gives the flag", () => {
    expect(variables('d.appendVarFlag("A", "depends", d.getVarFlag("B", f) + d.getVar("C"))')).toMatchObject([
      { name: "A", access: "write", callee: "d.appendVarFlag", flag: "depends", flagSpan: { start: 22, end: 29 } },
      { name: "B", access: "read", onFlags: true },
      { name: "C", access: "read", onFlags: false, whole: true },
    ]);
  });

  test.each([
    ["'FILES:' + pkg", "FILES:", "FILES:*"],
    ["'FILES:%s' % pkg", "FILES:", "FILES:*"],
    ["f'FILES:{pkg}'", "FILES:", "FILES:*"],
    ["'FILES:{}'.format(pkg)", "FILES:", "FILES:*"],
    ["a + '_' + b + '_ARCH'", "_ARCH", "*_*_ARCH"],
  ])("knows that %s is part of a name", (argument, name, pattern) => {
    expect(variables(`d.getVar(${argument})`).at(-1)).toMatchObject({ name, pattern, whole: false });
  });

  test("finds calls, tasks, functions, classes, strings and comments", () => {
    const code = `    bb.build.addtask('pack', 'do_a do_b', None, d) # why
    if bb.data.inherits_class("native", d): bb.build.exec_func(r"run", helper(d).strip())`;
    expect(python(code, "call")).toEqual([
      "bb.build.addtask",
      "bb.data.inherits_class",
      "bb.build.exec_func",
      "helper",
    ]);
    expect(python(code, "task")).toEqual(["pack", "do_a", "do_b"]);
    expect(pythonTokens(code).find(({ kind }) => kind === "task")).toMatchObject({ name: "do_pack" });
    expect(python(code, "class")).toEqual(["native"]);
    expect(python(code, "function")).toEqual(["run"]);
    expect(python(code, "string")).toEqual(["'pack'", "'do_a do_b'", '"native"', 'r"run"']);
    expect(python(code, "comment")).toEqual(["# why"]);
  });

  test("widens a selection from a name to the whole body", () => {
    const code = '    a = 1\n    if a:\n        b = f("XY", 2)\n        c()\n    done()\n';
    expect(pythonEnclosingSpans(code, code.indexOf("Y")).map(({ start, end }) => code.slice(start, end))).toEqual([
      "XY",
      '"XY"',
      '("XY", 2)',
      'f("XY", 2)',
      'b = f("XY", 2)',
      'b = f("XY", 2)\n        c()',
      'if a:\n        b = f("XY", 2)\n        c()',
      code.trim(),
    ]);
  });
});

describe("shell", () => {
  test.each([
    ["A=1 one x | two && three; 2>/dev/null four > out", ["one", "two", "three", "four"]],
    ["if one; then two \\\n  no; else three; fi", ["one", "two", "three"]],
    ["for no in a b; do one; done", ["one"]],
    ["one \"$(two `three`)\" '$(no)' $((1 << 2))\nfour", ["one", "two", "three", "four"]],
    ["case $x in\n a|b) one ;;\n (c) two\n ;;\nesac\nthree", ["one", "two", "three"]],
    ["cat <<-EOF > x\n\tit's $(one)\n\tEOF\ntwo", ["cat", "one", "two"]],
    ["${CC} no\none ${@f('a; no', {})}\ninner() { two; }", ["one", "two"]],
    ["one ${@f(\ntwo", ["one", "two"]],
  ])("finds the commands of %j", (code, commands) => {
    expect(shell(code)).toEqual(commands);
  });

  test("finds the shell's own variables and comments", () => {
    const code = "echo $A \"$B/${D}\" '$NO' \\$NO ${C%.c} a#b $# # it's $NO\ncat <<'E'\n$NO\nE\n";
    expect(shell(code, "variable")).toEqual(["A", "B", "C"]);
    expect(shell(code, "comment")).toEqual(["# it's $NO"]);
  });
});

test("survives deep nesting", () => {
  expect(python(`d.getVar(${"(".repeat(20_000)}\nd.getVar("A")`)).toEqual(["A"]);
  expect(shell(`one ${"$(".repeat(20_000)}`)).toEqual(["one"]);
});

test("keeps every span inside any text", () => {
  const piece = fc.constantFrom(
    ..."\"'`()[]{}\\\n\r\t #$%+,.:;<é\0",
    "d.getVar(",
    '"""',
    "f'",
    "if ",
    "${@",
    "A",
    "<<",
  );
  const text = fc.array(piece, { maxLength: 30, size: "max" }).map((pieces) => pieces.join(""));
  const inside = (code: string) =>
    [...pythonTokens(code), ...shellTokens(code), ...pythonEnclosingSpans(code, code.length >> 1)].every(
      ({ start, end }) => 0 <= start && start <= end && end <= code.length,
    );
  fc.assert(fc.property(text, inside), { seed: 1, numRuns: 3000 });
});
