// Small slips in Python, tunes, lists and paths, each beside what only looks like it.
import { describe, expect, test } from "vitest";
import { configurationFindings } from "../../server/src/diagnostics/check";
import { checked, expectFixed, expectMarked } from "./support";

const task = (...lines: string[]) =>
  `python do_report() {\n${lines.map((line) => `    ${line}\n`).join("")}}\naddtask report\n`;

describe("python-slip", () => {
  test.each([
    [['«pattern = "v\\d+"»'], "\\d is no escape"],
    [['«if d.getVar("PN") is "x":»', "    pass"], "Python warns"],
    [["«bb.note(errno.EROFS)»"], '"import errno"'],
    [["colour = 1", "«bb.note(color)»"], "Did you mean colour?"],
    [['«bb.parse.SkipRecipe("no")»'], "does not raise"],
    [['name = "a:b"', '«name.split(":")[0]»'], "no effect"],
    [["«if bb.utils.contains('A', 'b', 'true', 'false', d):»", "    pass"], "always holds"],
    [['«if d.getVar("PN") == "a" or "b":»', "    pass"], "always true"],
    [['«if d.getVar("PN") in ("linux"):»', "    pass"], "a part of the word"],
    [['«if not (d.name in "a", "b"):»', "    pass"], "a tuple"],
    [['«if d.getVar("PN").find("a"):»', "    pass", 'if d.name.find("a"):', "    pass"], "gives -1"],
    [['«bb.note(d.expand("PN"))»', 'bb.note(d.expand("${PN}"))'], "the word PN itself"],
    [['«bb.note("%s %s" % d.getVar("PN"))»', 'bb.note("%s %s" % d.pair())'], "places for 2"],
    [["size = 1", '«bb.note("{size} left")»', 'bb.note("{other} left")'], "Put an f"],
    [['«bb.note(d.expand("${PN}-{PV}"))»'], "lacks its $"],
    [['«if d.getVar("PR") == 1:»', "    pass"], "never equals 1"],
    [['if d.name.startswith("ppc"):', "    pass", '«elif d.name.startswith("ppc64"):»', "    pass"], "never runs"],
    [['«d.appendVarFlag("do_install", "vardeps", "A:%s" % d)»', 'd.appendVar("DEPENDS", "sh ")'], "adds no blank"],
    [['«bb.note("%s %s %s" % (1, 2))»'], "places for 3"],
    [["if d:", "    «return 1, 2»", "return 1, 2, 3"], "returns 2 values"],
    [["import subprocess", 'out = subprocess.check_output("ls")', '«bb.note(out.split("/"))»'], "holds bytes"],
    [
      ['«d.appendVarFlag("do_a", "vardeps", "A " + d.name)»', 'd.appendVar("DEPENDS", "a" + d.name + " ")'],
      "last word",
    ],
    [['«d.prependVarFlag("do_a", "postfuncs", " a")»', 'd.prependVar("DEPENDS", "a " + d.name)'], "first word"],
    [['«bb.warn("No %s", d.name)»', 'bb.warn("No ", d.name)', 'bb.warn("No %s" % d.name)'], "fills in no place"],
    [['text = ""', "for key in d:", '    «text = "%s," % key»', "return text"], "Each round replaces text"],
    [['«os.listdir("${D}/usr")»', 'os.listdir(d.expand("${D}"))', 'bb.note("Write ${PN}")'], "does not fill in ${D}"],
    [[`«line = ["tar", "--exclude='.pc'", "--exclude=x"]»`], "gets the quotes"],
    [['line = "tool"', 'line += " --a"', '«line += "--b %s" % d»'], "joins the last word of line"],
    [['«d.getVar("A", "none")»', 'd.getVar("A", False)'], "is no default"],
    [['«text = open("a").read()»', 'with open("a") as file:', "    text = file.read()"], "never closes"],
    [['«bb.note(" ".join(list(set(d))))»', 'bb.note(" ".join(sorted(set(d))))'], "Put sorted()"],
    [["if d:", "    size = 1", "«return size»"], "UnboundLocalError"],
    [["try:", "    size = d.size()", "except OSError:", "    «bb.fatal(size)»"], "has failed by now"],
    [
      ['names = d.getVar("A").split()', "names = sorted(names)", "names.sort()", "«return names.strip()»"],
      "has no strip()",
    ],
    [['names = d.getVar("A").split() + [""]', "«return names.split()»"], "has no split()"],
    [['flags = ""', '«flags.append("a")»', "other = d.other()", "other.append(1)"], "has no append()"],
    [['«name = "a%s" % d,»', "pair = (name,)", "return pair"], "makes name a tuple"],
    [['«d.appendVarFlag("do_a", "vardeps", " ".join(d))»', 'd.appendVar("DEPENDS", " " + " ".join(d))'], "last word"],
    [
      ["all = []", "some = set(d)", "«for kind in some:»", "    all.append(kind)", 'd.setVar("A", " ".join(all))'],
      "so has all",
    ],
    [
      ["import subprocess", 'run = subprocess.Popen("ls")', "out, _ = run.communicate()", '«bb.note(out.split("/"))»'],
      "bytes",
    ],
    [["«from pipes import quote»", "try:", "    import imp", "except ImportError:", "    pass"], "no module pipes"],
  ])("finds %j", (lines, message) => {
    expect(expectMarked("python-slip", task(...lines)).found[0].message).toContain(message);
  });

  test("a list for a shell, a raw value and a name with a default are fine", () => {
    expectMarked("python-slip", task(`bb.note(" ".join(["tar", "--exclude='.pc'"]))`));
    expectMarked("python-slip", task('return d.getVar("S", False).startswith("${WORKDIR}")'));
    expectMarked("python-slip", task("size = 0", "if d:", "    size = 1", "return size"));
  });
  test.each([
    [["import uuid", 'uuid = ":".join(uuid.getnode())']],
    [['error = ""', "try:", "    d.size()", "except OSError as error:", "    bb.note(error.reason())"]],
    [["global names", "names = []", "d.fill()", "return names.strip()"]],
    [["if (size := d.size()) is None:", "    bb.note('none')", "return size"]],
    [["mode = d.mode()", 'if mode[0] in "rwax":', "    pass"]],
    [['endings = ".c",', "return endings"]],
    [["if d:", "    return (1,)", "return 1, 2"]],
    [["from os import replace", 'replace("a", "b")']],
    [["d.logException()"]],
    [['line = ""', "if d:", '    line += "-a"', 'line += " -b"']],
  ])("sound Python is left alone: %j", (lines) => {
    expectMarked("python-slip", task(...lines));
  });
  test("a QA error must end its task", () => {
    const checking = (...lines: string[]) =>
      `python do_look() {\n    import oe\n    ${lines.join("\n    ")}\n}\naddtask look\n`;
    expectMarked("python-slip", checking('«oe.qa.handle_error("a", "b", d)»'));
    expectMarked("python-slip", checking('oe.qa.handle_error("a", "b", d)', "oe.qa.exit_if_errors(d)"));
  });
  test("another architecture must not stop the parse", () => {
    const mapping = (line: string) => `def arch(d):\n    if not d:\n        ${line}\nA = "\${@arch(d)}"\n`;
    expectMarked("python-slip", mapping('«bb.fatal("Unsupported architecture %s" % d)»'));
    expectMarked("python-slip", `COMPATIBLE_HOST = "x86"\n${mapping('bb.fatal("Unsupported architecture")')}`);
  });

  test("a loop that reads its text, or stops, collects nothing", () => {
    expectMarked("python-slip", task('text = ""', "for key in d:", '    text = "%s," % key', "    bb.note(text)"));
    expectMarked("python-slip", task('text = ""', "for key in d:", '    text = "%s," % key', "    break"));
  });

  test.each([
    ["", "«told += error.output»"],
    ["", "told += error.output.decode()"],
    [", text=True", "told += error.output"],
  ])("a failed command's output is bytes: check_output(...%s), %s", (options, line) => {
    const attempt = ["try:", `    subprocess.check_output("ls"${options})`, "except OSError as error:", `    ${line}`];
    expectMarked("python-slip", task("import subprocess", 'told = ""', ...attempt));
  });

  test("reads a def, inline code and a class", () => {
    expectMarked("python-slip", "def size(d):\n    «return width»\nA = \"«${@'a\\.b'}»\"");
    const file = "meta-demo/classes/tidy.bbclass";
    expectMarked("python-slip", `inherit tidy\n//- ${file}\n${task("«shutil.rmtree('a')»")}`, { file });
  });

  test("reads a class that nothing inherits", () => {
    const file = "meta-demo/classes/optional.bbclass";
    expectMarked("python-slip", `A = "1"\n//- ${file}\n${task("«shutil.rmtree('a')»")}`, { file });
  });

  test("finds what does not compile only where BitBake does not", () => {
    const file = "meta-demo/classes/optional.bbclass";
    const code = "def kinds(d):\n    «for class in d:»\n        pass\n";
    expect(expectMarked("python-slip", `A = "1"\n//- ${file}\n${code}`, { file }).found[0].message).toContain(
      "compile",
    );
    expectMarked("python-slip", code.replace(/[«»]/g, ""));
  });

  test("an empty text is not always true", () => {
    expectMarked("python-slip", task("if d.getVar('PN') == 'a' or '':", "    pass"));
  });

  test("knows the names of other parts of a function, of other files, and what is only tried", () => {
    const text = `require x.inc\n${task("import shutil", "helper(d)", "try:", "    d.split()", "except Exception:", "    pass")}
python do_report:append() {\n    shutil.rmtree(r"\\d")\n    os.replace("a", "b")\n}
//- meta-demo/recipes/x/x.inc\ndef helper(d):\n    return 1\n`;
    expectMarked("python-slip", text);
  });
});

describe("bad-tune", () => {
  const file = "meta-demo/conf/machine/include/tune-wren.inc";
  const tune = (text: string) => expectMarked("bad-tune", `//- ${file}\n${text}\n`, { file });
  const WREN = 'TUNEVALID[wren] = "A core"\nAVAILTUNES += "wren"\nTUNE_FEATURES:tune-wren = "wren"\n';

  test("a tune whose lines agree is fine, and so is a key by its architecture", () => {
    tune(`${WREN}PACKAGE_EXTRA_ARCHS:tune-wren = "wren-nf"\nEMULATOR:tune-wren-nf = "a"`);
  });
  test("a tune with no features", () => void tune(`${WREN}AVAILTUNES += "«wren-be»"`));
  test("a key for no tune", () => {
    expect(tune(`${WREN}BASE_LIB:tune-«wern» = "lib"`).found[0].message).toContain("Did you mean wren?");
  });
  test("architectures that lack the tune's own, or have one twice", () => {
    tune(`${WREN}TUNE_PKGARCH:tune-wren = "wren"\nPACKAGE_EXTRA_ARCHS:tune-wren = "«lark»"`);
    tune(`${WREN}TUNE_PKGARCH:tune-wren = "wren"\nPACKAGE_EXTRA_ARCHS:tune-wren = "wren «wren»"`);
  });
  test("a default that is no tune", () => {
    tune(`DEFAULTTUNE ?= "«wern»"\n${WREN}`);
    tune(`DEFAULTTUNE ?= "wren"\n${WREN}`);
  });
  test("a tune that has its neighbour's feature, while another has its own", () => {
    const others = 'TUNEVALID[wran] = "A core"\nAVAILTUNES += "wren-be"\nTUNE_FEATURES:tune-wren-be = "wren"';
    tune(`${WREN.replace(':tune-wren = "wren"', ':tune-wren = "«wran»"')}${others}`);
  });
  test("a feature that is not defined", () => void tune(`${WREN}TUNE_FEATURES:tune-wren += "«simd»"`));
  test("a tune that has another's feature for its own", () => {
    tune(`${WREN}TUNEVALID[«lark»] = "A core"\nAVAILTUNES += "lark"\nTUNE_FEATURES:tune-lark = "wren"`);
  });
});

test.each([
  ["joined-lines", 'SUMMARY = "A tool"«SECTION» = "base"'],
  ["odd-character", 'FILES:${PN} = "/a«\u00a0»/b"\nSUMMARY = "A\u00a0tool \u2013for you"'],
  ["odd-character", 'do_compile() {\n    # a\u00a0note\n    make «\u2013»j1 A=«\u201c»b\n    echo "a \u201cword"\n}'],
  ["broken-reference", 'A«$»_${PN} = "a"'],
  ["broken-reference", 'A = "«${PN}}»/lib ${X:-${PN}}/lib"'],
  ["missing-slash", 'B = "/b"\nS = "/s/"\nA = "«${B}»build/x ${S}src/x ${B}-old/x ${B}/x"'],
  [
    "misspelled-include",
    "include «x-6.5.inc»\ninclude other.inc\ninclude x-6.6.inc\n//- meta-demo/recipes/x/x-6.6.inc\n",
  ],
  ["misspelled-flag", 'STATE_FOLDER = "a"\ndo_install[vardepsexclude] += "«STATE_FOLDRE» ELSEWHERE STATE_FOLDER"'],
  ["misspelled-variable", '«PROVIDES_${PN}» = "y"\n//- meta-core/conf/bitbake.conf +\nPROVIDES ??= ""'],
  ["bad-argument", 'EXTRA_OECMAKE = "«-DA==b» -DC=d==e -DLIB_PATH==/lib"'],
  ["download-name", 'SRC_URI = "«https://example.com/license.txt»"'],
  ["clashing-sources", 'SRC_URI = "https://example.com/x.tgz"\nSRC_URI += "«https://example.com/x.tgz»"'],
  ["broken-test", 'SIGN = "0"\nKEY = "a"\ndo_compile() {\n    [ -n «"${SIGN}"» ] && [ -n "${KEY}" ] && sign\n}'],
  ["bad-files-entry", 'LATER = "${@\'\'}"\nNONE = ""\nFILES:${PN} = "/a/${LATER}/b «/a/${NONE}/b»"'],
  ["no-such-override", 'RDEPENDS:append:«demo_64» = " sh"'],
  ["joined-lines", 'EXTRA_OEMAKE = "A="b" C="d""'],
  ["idle-entry", 'RRECOMMENDS:${PN}-dev = "${PN} «${PN}-dev»"'],
  ["idle-entry", 'FILES:${PN} += "/a/one /a/two «/a/two»"'],
  ["idle-entry", 'FILES:${PN}-dev += "${libdir}/libx.so «${libdir}/libx.so.1»"'],
  [
    "idle-entry",
    'PACKAGES += "${PN}-doc"\nALTERNATIVE:${PN} = "x «x.1»"\nALTERNATIVE_LINK_NAME[x.1] = "${mandir}/man1/x.1"',
  ],
  ["download-name", 'SRC_URI = "«https://example.com/${PV}/COPYING» https://example.com/x-1.tar.gz"'],
  ["download-name", 'SRC_URI = "https://example.com/COPYING;downloadfilename=x-COPYING"'],
  ["doubled-path", 'A = "/opt"\nB1 = "/opt/x"\nC = "/optional"\nFILES:${PN} = "«${A}»${B1} ${A}${C}"'],
  ["doubled-path", 'A = "/opt"\nB1 = "/opt/x"\ndo_install() {\n    mv ${D}${A}${B1} ${D}${B1}\n}'],
  ["unquoted-argument", 'A = "a b"\nC = "c"\nEXTRA_OECONF = "«--a=${A}» --c=${C} \'X=${A}\' Y=\'1 Z=${A} 2\'"'],
  ["unquoted-argument", 'CCACHE = ""\nA = "${CCACHE}gcc"\nEXTRA_OEMAKE = "«CC=${A}»"'],
  [
    "zero-is-true",
    `QUIET = "\${@bb.utils.contains('PN', 'y', '1', '«0»', d)}"\n${task("if not d.getVar('QUIET'):", "    pass")}`,
  ],
  ["zero-is-true", `QUIET = "0"\n${task("if d.getVar('QUIET') and d.getVar('QUIET') != '0':", "    pass")}`],
  ["missing-tool", 'HOSTTOOLS = "touch"\npkg_postinst:${PN}() {\n    touch $D/a\n    «stamp» $D/a\n}'],
  ["missing-tool", 'HOSTTOOLS = "touch"\nPACKAGE_WRITE_DEPS = "sh"\npkg_postinst:${PN}() {\n    stamp $D/a\n}'],
  ["missing-tool", 'HOSTTOOLS = "touch"\npkg_postinst:${PN}() {\n    if [ -z "$D" ]; then stamp /a; fi\n}'],
])("%s: %s", (code, text) => void expectMarked(code, text));

test("an operator of LICENSE needs blanks only for a class that splits at them", () => {
  const spdx = (signs: string) =>
    `\n//- meta-demo/classes/create-spdx.bbclass\ndef names(text):\n    return text.replace("(", " ( ")${signs}.split()\n`;
  const { apply, found } = expectMarked("licence-spacing", `LICENSE = "MIT«|»Zlib"${spdx("")}`);
  expect(apply(found[0].fixes[0])).toContain('"MIT | Zlib"');
  expectMarked("licence-spacing", `LICENSE = "MIT|Zlib"${spdx('.replace("|", " | ")')}`);
});

test("an append that works only because the list ends with a blank", () => {
  const { found } = expectFixed("append-needs-space", 'DEPENDS = "sh "\nDEPENDS:append = "«zlib»"', []);
  expect(found[0].message).toContain("only while DEPENDS ends with a blank");
});

test("an option that Python turns on after the options were acted on", () => {
  const options =
    "//- meta-demo/classes/options.bbclass\npython () {\n    d.appendVar('PACKAGECONFIG_CONFARGS', ' -a')\n}\n";
  const text =
    "inherit options\nPACKAGECONFIG = \"${MORE}\"\npython () {\n    «d.setVar('MORE', 'fast')»\n    d.setVar('OTHER', '1')\n}\n";
  expectMarked("set-too-late", text + options);
});

test.each([
  ["broken-test", 'if «"${PN}" = "y"»; then :; fi'],
  ["broken-test", 'if [ «test» -n "${PN}" ]; then :; fi'],
  ["broken-test", "if [ «${@bb.utils.contains('PN', 'y', 'yes', '', d)}» = yes ]; then :; fi"],
  ["shell-slip", 'echo «"a\\nb"» > c; echo "a\\nb"; echo "a\\\\n" > c'],
  ["shell-slip", "find . -name a «-o» -name b -delete"],
  ["shell-slip", "find . \\( -name a -o -name b \\) -delete"],
  ["shell-slip", "find . -name a -prune -o -name b -delete"],
])("%s: %s", (code, line) => void expectMarked(code, `do_compile() {\n    ${line}\n}`));

test("a reference without its $ is found in a class's value", () => {
  const file = "meta-demo/classes/tidy.bbclass";
  const text = `inherit tidy\n//- ${file}\nMORE_FLAGS = "-g"\nexport LINKING = "«{MORE_FLAGS}» -s"\n`;
  expectMarked("broken-reference", text, { file });
});

test("a package of scripts needs the sibling that = erases", () => {
  const severity = (name: string) =>
    expectMarked(
      "erased-value",
      `inherit ${name}\n«RDEPENDS:\${PN}-dev =» "sh"\n//- meta-demo/classes/${name}.bbclass\nRDEPENDS:\${PN}-dev += "\${PN}"\n`,
    ).found[0].severity;
  expect([severity("pypi"), severity("tidy")]).toEqual(["warning", "information"]);
});

test("a service of a package that the class does not look at", () => {
  const systemd = '\n//- meta-demo/classes/systemd.bbclass\nSYSTEMD_PACKAGES ?= "${PN}"\n';
  const start = 'inherit systemd\nPACKAGES =+ "${PN}-agent"\n';
  expectMarked("unlisted-package", `${start}SYSTEMD_SERVICE:«\${PN}-agent» = "agent.service"${systemd}`);
  const listed = 'SYSTEMD_PACKAGES:append:libc-musl = " ${PN}-agent"\n';
  expectMarked("unlisted-package", `${start}${listed}SYSTEMD_SERVICE:\${PN}-agent = "agent.service"${systemd}`);
});

test("a path into git, where the release names the checkout after the recipe", () => {
  const text = (parameter: string, path: string) => `
    SRC_URI = "git://example.com/x;branch=main${parameter}"
    LIC_FILES_CHKSUM = "file://${path}/COPYING"
    //- build/conf/local.conf +
    UNPACKDIR = "\${WORKDIR}/sources"
    BB_GIT_DEFAULT_DESTSUFFIX = "x-1.0"
  `;
  expectMarked("not-unpacked", text("", "«${WORKDIR}/git»"));
  expectMarked("not-unpacked", text(";destsuffix=git", "${UNPACKDIR}/git"));
});

test("in the configuration, a recipe's name needs pn- to be an override", () => {
  const file = "build/conf/local.conf";
  const lines = 'MACHINE = "demo64"\nA:append:«hello» = " a"\nRDEPENDS:hello = "sh"\nA:append:elsewhere = " a"';
  const { found } = expectMarked("no-such-override", `A = ""\n//- ${file}\n${lines}`, { file });
  expect(found[0].message).toContain("Did you mean pn-hello?");
});

test("a list is told by the other appends to it", () => {
  expectMarked("append-needs-space", 'SLOW = "a"\nSLOW:append:demoarm = " b c"\nSLOW:append:demo64 = "«d e»"');
  expectMarked("append-needs-space", 'NAME = "a"\nNAME:append:demoarm = "-b"\nNAME:append:demo64 = "d"');
});

test("what an include sets for the class that includes it is read", () => {
  const file = "meta-demo/recipes/x/lists.inc";
  const reader = "require recipes/x/lists.inc\ndo_compile() {\n    echo ${TESTING_SKIPPED}\n}";
  const text = `require lists.inc\n//- ${file}\n«TESTING_SKIPPED» = "a"\n//- meta-demo/classes-recipe/testing.bbclass\n`;
  expectMarked("class-not-inherited", text + reader.replace(/^require.*/, ""), { file });
  expectMarked("class-not-inherited", text.replace(/[«»]/g, "") + reader, { file });
});

test("a class that adds an option in some builds needs the recipe to have it", () => {
  const manuals = `\n//- meta-demo/classes/manuals.bbclass
PACKAGECONFIG:append = " \${@bb.utils.contains('DISTRO_FEATURES', 'docs', 'manuals', '', d)}"\n`;
  expectMarked("unknown-option", `inherit «manuals»${manuals}`);
  expectMarked("unknown-option", `inherit manuals\nPACKAGECONFIG[manuals] = ""${manuals}`);
});

test("a local file that is installed in the place of another", () => {
  const files = ["start", "stop"].map((name) => `//- meta-demo/recipes/x/files/${name}\n`).join("");
  const text = (source: string) =>
    `SRC_URI = "file://start file://stop"\ndo_install() {\n    install -D ${source} \${D}\${bindir}/stop\n}\n${files}`;
  expectMarked("wrong-source", text("«${WORKDIR}/start»"));
  expectMarked("wrong-source", text("${WORKDIR}/stop"));
  expectMarked("wrong-source", `SCRIPT = "\${WORKDIR}/stop --now"\n${text("${WORKDIR}/start")}`);
});

test("a default that the recipes of a folder all put aside is meant", () => {
  const line = 'PARTS += "a"\ninherit parts\n';
  const others = (count: number) =>
    ["y", "z"].slice(0, count).map((name) => `//- meta-demo/recipes/x/${name}_1.bb\n${line}`);
  const severity = (count: number) =>
    checked(`${line}//- meta-demo/classes/parts.bbclass\nPARTS ?= "base"\n${others(count).join("")}`).found.find(
      ({ code }) => code === "lost-assignment",
    )?.severity;
  expect([severity(1), severity(2)]).toEqual(["warning", "information"]);
});

test("a class that an optional include inherits counts as inherited", () => {
  const rest = `
//- meta-demo/recipes/x/archive.inc
inherit archiving
//- meta-demo/classes-recipe/archiving.bbclass
do_compile() {
    echo \${ARCHIVING_NAME}
}`;
  expectMarked("class-not-inherited", `«ARCHIVING_NAME» = "a"${rest}`);
  expectMarked(
    "class-not-inherited",
    `ARCHIVING_NAME = "a"\ninclude \${@'archive.inc' if d.getVar('ON') else ''}${rest}`,
  );
});

test("a command that the core layer tries on the host is not told of, but another layer's is", () => {
  const handler = `addhandler probe\nprobe[eventmask] = "bb.event.ConfigParsed"\npython probe() {\n    int(os.popen("ld").read())\n}\n`;
  const codes = (file: string) => {
    const { workspace } = checked(`A = ""\n//- ${file}\n${handler}//- build/conf/local.conf +\nINHERIT += "probe"\n`);
    return workspace.run(() => configurationFindings(workspace)).map(({ code }) => code);
  };
  expect(codes("meta-core/classes/probe.bbclass")).toEqual([]);
  expect(codes("meta-demo/classes/probe.bbclass")).toEqual(["not-evaluated"]);
});

const LOOP = (call: string, rest: string) =>
  `pack() {\n    i=0\n}\ndo_compile() {\n    for d in a b; do\n        ${call}\n        ${rest}\n    done\n}`;
const QA = '\n//- build/conf/local.conf +\nERROR_QA = "dev-deps build-deps"';
const OTHER = "\n//- meta-core/classes-recipe/tools.bbclass\n";
const LATER = "\n//- meta-core/classes/tools.bbclass\n";

test.each([
  ["clobbered-variable", LOOP("«pack» $d", "i=$(expr $i + 1)")],
  ["clobbered-variable", LOOP("(pack $d)", "i=$(expr $i + 1)")],
  ["clobbered-variable", LOOP("pack $d", "j=$(expr $j + 1)")],
  ["shell-slip", "do_compile() {\n    cat a \\\n        b\n        «>» c\n}"],
  ["shell-slip", "do_compile() {\n    echo emptying\n    > c\n    cat a \\\n        > d\n}"],
  ["shell-slip", "do_install() {\n    rmdir --parents «./lib/x»\n    rmdir -p «${D}/a/b»\n}"],
  ["shell-slip", "do_install() {\n    rmdir -p lib/x\n    rmdir -p --ignore-fail-on-non-empty ${D}/a\n}"],
  ["shell-slip", "do_install() {\n    install -d ${D}/a ${D}/b\n    rm -f «${D}/a» ${D}/c\n    rm -rf ${D}/b\n}"],
  ["unquoted-argument", 'L = "a b"\nO = "a"\ndo_compile() {\n    «x=${L}»\n    y="${L}"\n    z=${O}\n}'],
  ["append-needs-space", '«do_compile:append» = "cp a b"\ndo_compile:append() {\n    true\n}'],
  ["bad-value", `COMPATIBLE_HOST:demoarm = "«'(.*)'»"`],
  ["depends-on-dev", `RDEPENDS:\${PN} = "sh «zlib-dev»"\nRDEPENDS:\${PN}-dev = "zlib-dev"${QA}`],
  ["depends-on-dev", `RDEPENDS:\${PN} = "zlib-dev"\nINSANE_SKIP:\${PN} = "dev-deps"${QA}`],
  ["other-version", 'PV = "«0.9.1»"'],
  ["other-version", 'PV = "1.0.4+git"'],
  ["other-version", 'PV = "2.0+really1.0"'],
  ["erased-value", '«MIRRORS =» "a b"\n//- build/conf/local.conf +\nMIRRORS += "c d"'],
  ["erased-value", `«CC» += "-g"\ninherit tools${LATER}CCACHE = ""\nCC = "\${CCACHE}gcc"`],
  ["erased-value", `CC += "-g"\ninherit tools${LATER}CC := "\${CC} -O"`],
  ["unset-variable", `A = "\${@bb.utils.contains('«WITH_TOOLS»', '1', 'a', '', d)}"${OTHER}WITH_TOOLS = "1"`],
  ["unset-variable", `A = "\${@d.getVar('WITH_TOOLS') or ''}"${OTHER}WITH_TOOLS = "1"`],
])("%s: %j", (code, text) => void expectMarked(code, text));

test("allarch replaces the recipe's architecture", () => {
  const { found } = expectMarked(
    "erased-value",
    `inherit allarch\n«PACKAGE_ARCH» = "\${MACHINE}"\n//- meta-core/classes/allarch.bbclass\npython () {\n    d.setVar("PACKAGE_ARCH", "all")\n}`,
  );
  expect(found[0].message).toContain("Do not inherit it");
});

describe("skipped-variant", () => {
  const CORE = `
//- meta-core/classes/base.bbclass +
python () {
    if d.getVar("COMPATIBLE_MACHINE") and d.getVar("CLASSOVERRIDE") == "class-native":
        raise bb.parse.SkipRecipe("not in COMPATIBLE_MACHINE")
}
`;
  test.each([
    'COMPATIBLE_MACHINE = "«demo64»"',
    'COMPATIBLE_MACHINE:class-target = "demo64"',
    'COMPATIBLE_MACHINE = "demo64"\n//- meta-core/recipes/x/x_0.9.bb',
  ])("%j", (text) => void expectMarked("skipped-variant", `BBCLASSEXTEND = "native"\n${text}${CORE}`));
});

test("Python in a tune's file that this build does not read", () => {
  const file = "meta-demo/conf/machine/include/tune-wren.inc";
  expectMarked("python-slip", `//- ${file}\ndef version(d):\n    «return "\\d"»\n`, { file });
});

const INSTALL = (...lines: string[]) => `do_install() {\n    ${lines.join("\n    ")}\n}`;
const ASKS = (test: string) =>
  `\n//- meta-core/lib/example/strip.py\ndef strip(d):\n    return d.getVar("NO_STRIP") ${test}\n`;

test.each([
  ["overwritten-file", INSTALL("install -D a ${D}/x", "install -D b «${D}/x»")],
  ["overwritten-file", INSTALL("install a ${D}/x", "install b ${D}/x", "echo a > ${D}/y", "echo b >> ${D}/y")],
  ["overwritten-file", INSTALL("if test -f a; then echo a > ${D}/x", "else echo b > ${D}/x; fi")],
  ["idle-entry", 'RCONFLICTS:${PN} = "sh"\nRDEPENDS:${PN} = "«sh» zlib"'],
  ["idle-entry", 'RCONFLICTS:${PN} = "sh (< 4)"\nRDEPENDS:${PN} = "sh"'],
  ["bad-value", 'SYSTEMD_SERVICE:${PN} = "«a.service,b.service» c@a,b.service"'],
  ["bad-value", 'PACKAGE_CLASSES = "package_ipk"\nPACKAGES += "«${PN}-Tools» «a_b» ${PN}-c ${MLPREFIX}d"'],
  ["bad-value", 'PACKAGE_CLASSES = "package_rpm"\nPACKAGES += "${PN}-Tools"'],
  ["zero-is-true", `NO_STRIP = "«true»"${ASKS('== "1"')}`],
  ["zero-is-true", `NO_STRIP = "true"${ASKS('in ("1", "true")')}`],
])("%s: %j", (code, text) => void expectMarked(code, text));

const DEV = '\nRDEPENDS:${PN}-dev = "${PN}"';

test.each([
  ["overwritten-file", INSTALL("install -d ${D}/x", "install -D a ${D}/x", "install -D b ${D}/x")],
  ["overwritten-file", INSTALL("install -D *.bmp ${D}/boot", "install -D b ${D}/boot")],
  ["overwritten-file", INSTALL("install -D a ${D}${bindir}", "install -D b ${D}${bindir}")],
  ["absent-package", `«FILES:\${PN}» = ""${DEV}`],
  ["absent-package", `FILES:\${PN} = ""\nALLOW_EMPTY:\${PN} = "1"${DEV}`],
  ["broken-test", 'BOARD ?= ""\npick() {\n    if [ «${BOARD}» = $1 ]; then true; fi\n}'],
  ["broken-test", 'BOARD ?= ""\npick() {\n    if [ -n "${BOARD}" ] && [ ${BOARD} = $1 ]; then true; fi\n}'],
])("%s: %j", (code, text) => void expectMarked(code, text));

test("one small letter among capitals", () =>
  void expectMarked("misspelled-variable", '«SRC_URt»[md5sum] = "a"\nSUMMARY = "${SRC_URI}"'));

test("an option whose name has two letters of its switch the wrong way round", () => {
  expectMarked("option-fields", 'PACKAGECONFIG[gpm] = "«--with-gmp»,--without-gmp"');
  expectMarked("option-fields", 'PACKAGECONFIG[ssl] = "--with-tls,--without-tls"');
});

test("a function that is appended to a list without a blank", () =>
  void expectMarked("append-needs-space", 'SYSROOT_PREPROCESS_FUNCS:append = "«tidy»"'));

test("a package's recipe that tests the features of the image", () => {
  const asking = (name: string) => `SUMMARY = "\${@bb.utils.contains('${name}', 'read-only-rootfs', 'a', 'b', d)}"`;
  expectMarked("wrong-place", asking("«IMAGE_FEATURES»"));
  expectMarked("wrong-place", `inherit image\n${asking("IMAGE_FEATURES")}\n//- meta-core/classes/image.bbclass\n`);
});

test.each([
  ["idle-test", `SUMMARY = "\${@bb.«utils.contains('PACKAGECONFIG', ''», 'a', '', d)}"`],
  ["broken-reference", 'SRC_URI = "https://a.org/«${BPN}}»-«%{PV}».tgz"\nSPEC = "%{PV}"'],
  [
    "multilib-libdir",
    'baselib = "lib"\nEXTRA_OEMAKE = "LIB_PREFIX=«lib64»"\nEXTRA_OEMAKE:append:demo64 = " LIB=lib64"',
  ],
  ["target-tool", 'DEPENDS = "«bison» zlib cmake cmake-native m4"\nRDEPENDS:${PN} = "m4"'],
])("%s: %s", (code, text) => void expectMarked(code, text));

test("a += that a class replaces is one finding", () => {
  const { found } = checked('LINKER += "-a"\ninherit own\n//- meta-demo/classes/own.bbclass\nLINKER = "ld"\n');
  expect(found.map(({ code }) => code)).toEqual(["lost-assignment"]);
});

test("an append without its blank is only noted in a list that the file has to itself", () => {
  const severity = (start: string, name: string) =>
    expectMarked("append-needs-space", `${start}\n${name}:append = "«word»"`).found[0].severity;
  expect(severity('OWN_ARGS = ""', "OWN_ARGS")).toBe("information");
  expect(severity("", "OTHER_ARGS")).toBe("warning");
  expect(severity('EXTRA_OECONF = ""', "EXTRA_OECONF")).toBe("warning");
});

test("a pair of odd quotes is one finding, with one fix", () => {
  const { found, apply } = expectMarked("odd-character", "do_compile() {\n    echo «\u201c»save\u201d\n}");
  expect(apply(found[0].fixes[0])).toContain('echo "save"');
});
