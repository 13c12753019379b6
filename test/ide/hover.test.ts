// What can be hovered, and what a hover says where it has no value or only a part of the truth.
import { expect, test } from "vitest";
import { fullView, hover } from "../../server/src/ide/hover/hover";
import { evaluateFile } from "../../server/src/workspace/evaluation";
import { fixture } from "../support/fixture";
import { hoverOf } from "../support/hover";

test.each([
  'B = "${$0A}"',
  'B = "$0${A}"',
  'N = "A"\nB = "$0${${N}}"',
  "B = \"${@d.getVar('$0A')}\"",
  'python () {\n    d.getVar("$0A")\n}',
  "do_it() {\n    echo ${$0A}\n}",
  "export A\ndo_it() {\n    echo $$0A\n}",
  'A:$0append = ""',
])("finds the variable in %j", (text) => {
  expect(hoverOf(`A = "found"\n${text}`).value).toBe("found");
});

test("a shell variable that BitBake does not export says so, and the script's own have no hover", () => {
  expect(hoverOf('A = "1"\ndo_it() {\n    echo $$0A\n}').text).toContain("It is not exported");
  expect(hoverOf("do_it() {\n    echo $$0item\n}").text).toBe("");
});

test("a whole ${@...} gives its result and what it reads", () => {
  const { value, list } = hoverOf("B = \"${@bb.utils.$0contains('DISTRO_FEATURES', 'x11', 'yes', 'no', d)}\"");
  expect(value).toBe("yes");
  expect(list("It reads")).toEqual(["DISTRO_FEATURES: ipv6 x11"]);
});

test("a reference in a := says what it gave then", () => {
  expect(hoverOf('A = "early"\nB := "${$0A}"\nA = "late"').text).toMatch(/late\n+.*expanded earlier, and gave early/);
});

test("an override says whether it is active, and where", () => {
  expect(hoverOf('A:$0demo64 = "1"').text).toContain("Active, from local.conf:1 via MACHINE.");
  const { text } = hoverOf('A:$0class-native = "1"\nBBCLASSEXTEND = "native"');
  expect(text).toContain("Not active.\n\nIt is active in: native.");
  expect(hoverOf('A:$0task-compile = "1"').text).toContain("only while do_compile runs");
});

test("a function gives its final body, with each part's origin", () => {
  const { text, list } = hoverOf(`
    $0do_compile() {
        build \${PN}
    }
    do_compile:prepend() {
        first
    }
    do_compile:append:libc-musl() {
        never
    }
  `);
  expect(text).toMatch(/x_1.0.bb:4 do_compile:prepend\(\)\n {4}first\n+x_1.0.bb:1 do_compile\(\)\n {4}build x\n/);
  expect(list("Not part of it")).toEqual([
    "base.bbclass:5 ~~do_compile()~~ — no effect: replaced by the definition at x_1.0.bb:1",
    "x_1.0.bb:7 ~~do_compile:append:libc-musl()~~ — no effect: libc-musl is not active",
  ]);
});

test("a class, a def and a library's function lead to their files", () => {
  expect(hoverOf("inherit greeting\ninherit $0greeting").text).toContain("inherited already, at x_1.0.bb:1");
  expect(hoverOf("inherit greeting\nA = \"${@$0shout('a')}\"").text).toContain("greeting.bbclass:3 shout()\ndef shout");
  expect(hoverOf("python do_it() {\n    example.$0for_host('a')\n}").text).toMatch(
    /^def for_host\(val\)\n+__init__.py:12/,
  );
});

test("a value that needed a command is not known, and no guess is shown anywhere", () => {
  const { text, value } = hoverOf(`
    $0A = "a"
    python () {
        d.appendVar("A", " guess" + str(os.system("git describe")))
    }
  `);
  expect(value).toBeUndefined();
  expect(text).toMatch(/Not known: .*git describe/);
  expect(text).not.toContain("guess");
});

test("a failure to expand says why", () => {
  expect(hoverOf('$0A = "${@1 / 0}"').text).toMatch(/Cannot be expanded: ZeroDivisionError.*\(x_1.0.bb:1\)/);
  expect(hoverOf('A = "${$0NOPE}"').text).toContain("Not set.");
});

test("a skipped recipe says why, and still has values", () => {
  const { text, value } = hoverOf('$0A = "${PN}"\npython () {\n    raise bb.parse.SkipRecipe("needs wayland")\n}');
  expect(value).toBe("x");
  expect(text).toContain("BitBake skips this recipe: needs wayland (x_1.0.bb:3).");
});

test("a value says that the configuration lacks a file", () => {
  const { text } = hoverOf('//- build/conf/local.conf\nMACHINE = "demo64"\nrequire gone.conf\n$0A = "1"');
  expect(text).toMatch(/BitBake stops at a mistake in the configuration \(local\.conf:2\): .*gone\.conf/);
});

test("with Python off, even a plain value says what is missing", () => {
  const options = { pythonOff: "the folder is not trusted" };
  const plain = hoverOf('$0A = "1"\nA:append:pn-x = "2"', options);
  expect(plain.text).toMatch(/Python is off: the folder is not trusted.*anonymous functions/);
  expect(plain.text).toContain("pn-x is not known to be active");
  expect(hoverOf('$0A = "${PN}"', options).text).toContain("Not known: the folder is not trusted");
});

test("a layer opened alone says that the built-in base stands in", () => {
  const { text, value } = hoverOf(
    `//- conf/layer.conf
    BBFILES += "\${LAYERDIR}/*.bb"
    //- a_2.bb
    $0A = "\${PV}"`.replace(/^ +/gm, ""),
    { bare: true },
  );
  expect(value).toBe("2");
  expect(text).toContain("a minimal built-in base stands in");
});

test("text from metadata makes no markup", () => {
  const hostile = "``` [a](command:evil) <b> $(bug) \u001b[31m";
  const { markdown } = hoverOf(`$0A = "${hostile}"\nA += "b"\nA[doc] = "${hostile}"`);
  const outsideCode = markdown
    .replace(/^(`{3,})text\n[^]*?\n\1$/gm, "")
    .replace(/(?<![`\\])(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
  expect(markdown).toContain("````text\n``` [a](command:evil)");
  expect(outsideCode).toContain("\\[a\\]\\(command\\:evil\\) \\<b\\> \\$\\(bug\\) \\\\x1b");
  expect(outsideCode).not.toMatch(/\]\(command:|<b>|\$\(bug/);
  expect(markdown).not.toContain("\u001b");
});

test("right after an edit, a hover finalises no other variant", () => {
  const { workspace, cursor } = fixture('$0DEPENDS = "zlib"');
  expect(hover(workspace, cursor)?.markdown).not.toContain("lib32");
  expect(
    evaluateFile(workspace, cursor.file)
      .recipe?.readyVariants()
      .map(({ name }) => name),
  ).toEqual([""]);
});

test("the full view folds nothing, and its links lie on their labels", () => {
  const words = Array.from({ length: 300 }, (_, index) => `word${index}`).join(" ");
  const { workspace, cursor, value } = hoverOf(`$0A = "${words}"\nA += "last"`);
  expect(value).toMatch(/^word0 .* …$/);
  const { text, links, files } = fullView(workspace, { ...cursor, topic: { kind: "variable", key: "A", exact: true } });
  expect(text).toContain(`${words} last\n`);
  const { start, end, file, line } = links.at(-1)!;
  expect([text.slice(start, end), files[file], line]).toEqual(["x_1.0.bb:2", cursor.file, 2]);
});
