// The hovers for everyday questions: which file, what a task runs, what can be turned on, and what a word means.
import { describe, expect, test } from "vitest";
import { fullView, hover } from "../../server/src/ide/hover/hover";
import { fixture } from "../support/fixture";
import { hoverOf } from "../support/hover";
import { asRead } from "../support/markdown.mjs";

const X = "meta-demo/recipes/x";

/** The hovers at several «marks» of one fixture. */
function hoversOf(text: string) {
  const { workspace, marks } = fixture(text);
  return marks.map(({ file, range }) =>
    asRead(workspace.run(() => hover(workspace, { file, position: range.start }))?.markdown ?? ""),
  );
}

test("a file:// entry names the file that is used, and the others", () => {
  const [plain, chosen, missing, unknown, licence] = hoversOf(`
    SRC_URI = "file://«a».cfg;subdir=b \${@'file://«b».patch' if True else ''} file://«gone» file://«x»\${@os.popen('a').read()}"
    LIC_FILES_CHKSUM = "file://«a».cfg;md5=0"
    //- ${X}/x/a.cfg
    //- ${X}/files/a.cfg
    //- ${X}/files/demoarm/a.cfg
    //- ${X}/files/b.patch
  `);
  expect(plain).toBe(
    `Uses ${X}/x/a.cfg\n\nIt hides\n- ${X}/files/a.cfg\n\nFor overrides that are not active\n- ${X}/files/demoarm/a.cfg`,
  );
  expect(chosen).toContain(`Uses ${X}/files/b.patch`);
  expect(missing).toMatch(/^Not found: no folder of FILESPATH has gone\.[^]*x\/files\/$/);
  expect(unknown).toContain("not known");
  expect(licence).toBe("");
});

test("SRC_URI and FILESPATH show one entry a line", () => {
  const [uris, folders] = hoversOf(`«SRC_URI» = "  a://b;c=d   file://e "\nA = "\${«FILESPATH»}"\n//- ${X}/files/e`);
  expect(uris).toContain("\na://b;c=d\nfile://e\n");
  expect(folders).toMatch(/\/x\/x\n\/.*\/x\/files\n/);
  expect(folders).toContain(`Those that exist\n- ${X}/files`);
});

describe("a task", () => {
  const recipe = `
    inherit tool
    export GREETING = 'say "$hi"'
    export LATER = "\${@os.popen('date').read()}"
    SECRET[unexport] = "1"
    JOBS = ""
    JOBS:task-compile = "-j4"
    do_compile[dirs] = "/a /b"
    do_compile[postfuncs] = "unused"
    do_comp$0ile:append() {
        eval tidy
    }
    tidy() {
        echo unused
    }
    unused() {
        :
    }
    //- meta-demo/classes/tool.bbclass
    tool_do_compile() {
        x=$(run_tool)
    }
    run_tool() {
        tool \${JOBS}
    }
    EXPORT_FUNCTIONS do_compile
  `;

  test("shows what stands behind an exported stub, with the task's own overrides", () => {
    const { text, workspace, cursor } = hoverOf(recipe);
    expect(text).toMatch(/It calls tool_do_compile\n +x=\$\(run_tool\)[^]*It calls run_tool\n +tool -j4/);
    expect(text).toContain("Afterwards it runs unused.");
    expect(text).not.toContain("It calls unused");

    const topic = { kind: "variable", key: "do_compile", exact: true } as const;
    const view = workspace.run(() => fullView(workspace, { file: cursor.file, topic })).text.replace(/^ {4}/gm, "");
    expect(view).toContain('\nexport GREETING="say \\"\\$hi\\""\n');
    expect(view).toMatch(/\n# LATER is not known: .*\n[^]*unset SECRET\n/);
    expect(view).toContain("tidy() {\n    echo unused\n}\n\ntool_do_compile() {\n    x=$(run_tool)\n}\n\n");
    expect(view).toContain("run_tool() {\n    tool -j4\n}\n\ncd '/b'\ndo_compile\n");
    expect(workspace.run(() => workspace.build().recipe(cursor.file).base().store.text("JOBS"))).toBe("");
  });

  test("in Python shows the functions that it calls and runs; with [noexec], that nothing runs", () => {
    const [python, idle] = hoversOf(`
      python «do_fetch»() {
          helper(d)
      }
      def helper(d):
          bb.build.exec_func("in_shell", d)
      in_shell() {
          echo \${PN}
      }
      «do_install»() {
          in_shell
      }
      do_install[noexec] = "1"
    `);
    expect(python).toMatch(/It calls helper\ndef helper[^]*It calls in_shell\n +echo x/);
    expect(idle).toContain("None of it runs");
  });
});

test("PACKAGECONFIG lists its options, and each says what it adds", () => {
  const [all, word, flag] = hoversOf(`
    «PACKAGECONFIG» = "«ssl»"
    PACKAGECONFIG[«x11»] = "--x,--no-x,libx11,,\${PN}-fonts,ssl"
    PACKAGECONFIG[ssl] = "--ssl, --no-ssl, openssl, certs"
    PACKAGECONFIG[doc] = "No option."
  `);
  const ssl = "ssl adds --ssl, DEPENDS openssl, RDEPENDS certs";
  const x11 = "x11 would add --x, DEPENDS libx11, RRECOMMENDS x-fonts; now gives --no-x; conflicts with ssl";
  expect(all).toContain(`Options that are on\n- ${ssl}\n\nOptions that are off\n- ${x11}\n\n`);
  expect(word).toBe(`On: ${ssl}`);
  expect(flag).toContain(`Off: ${x11}`);
});

test("keywords, operators and flags get a line of help", () => {
  const found = hoversOf(`
    «inherit» greeting
    «export» A «??=» "1"
    A:«remove» = "2"
    fakeroot «python» () {
        pass
    }
    addtask x «before» do_build
    do_x[«nostamp»] = "1"
    SRC_URI[«a».sha256sum] = "0"
    «def» f():
        pass
    «after» = "a name like any other"
  `);
  const expected = [
    /^inherit: Reads a class/,
    /^export: Puts a variable/,
    /^\?\?=: Sets a default/,
    /:remove: Takes these words/,
    /^python: The function is Python/,
    /^before: These tasks wait/,
    /\[nostamp\]: Run it every time\./,
    /sha256 checksum of the download that has ;name=a\./,
    /^def: A plain Python function/,
    /^after in x/,
  ];
  expect(found).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("a variable gets the glossary's text where the checkout has it", () => {
  const { text, markdown, workspace, cursor } = hoverOf(`
    WORK$0DIR = "/w"
    //- yocto-docs/documentation/ref-manual/variables.rst
    .. glossary::

       :term:\`A\`
          Another.

       :term:\`WORKDIR\`
          The place in the :term:\`Build Directory\` for \`\`\${S}\`\` and
          :ref:\`ref-tasks-compile\`, by :ref:\`this <a:b>\`. For example::

             WORKDIR = "here"

       :term:\`Z\`
          The last.
  `);
  expect(text).toMatch(
    /unpacked and built\.\n\nThe place in the Build Directory for \$\{S\} and do_compile, by this\. — Yocto glossary$/,
  );
  expect(markdown).toMatch(/\[Yocto glossary\]\(\0\d+#L6\)/);
  const topic = { kind: "variable", key: "WORKDIR", exact: true } as const;
  expect(workspace.run(() => fullView(workspace, { file: cursor.file, topic })).text).toMatch(
    /example:\n\n +WORKDIR = "here"\n$/,
  );
});
