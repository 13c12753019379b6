// An error stands exactly where BitBake stops: in the layers, in each release's grammar, and never at a gap of ours.
import { describe, expect, test } from "vitest";
import { dialectOf } from "../../server/src/datastore/dialect";
import { configurationFindings } from "../../server/src/diagnostics/check";
import { syntaxErrorsIn } from "../../server/src/diagnostics/evidence/grammar";
import { parseOldAddtask } from "../../server/src/evaluate/tasks";
import { dimmedRanges } from "../../server/src/ide/dimming";
import { readSource } from "../../server/src/syntax/reader";
import { fixture } from "../support/fixture";
import { checked, expectMarked, finish } from "./support";

const LAYER = "meta-demo/conf/layer.conf";
const LOCAL = "build/conf/local.conf";
const briefly = (found) => found.map(({ code, severity, range }) => [code, severity, range.start.line]);

describe("the configuration", () => {
  const SERIES = '//- meta-core/conf/layer.conf +\nLAYERSERIES_CORENAMES = "b"\nLAYERSERIES_COMPAT_core = "b"\n';

  test.each([
    ["layer-dependency", LAYER, 'LAYERDEPENDS_demo += "«radio» core"', /not in BBLAYERS/],
    ["layer-dependency", LAYER, 'LAYERVERSION_core = "9"\nLAYERDEPENDS_demo = "«core» (>= 12)"', /has version 9/],
    ["layer-dependency", LAYER, 'LAYERDEPENDS_demo = "«core» (12)"', /no version/],
    ["layer-dependency", LAYER, 'LAYERDEPENDS_demo = "«meta-core»"', /Did you mean core/],
    ["layer-series", LAYER, `«LAYERSERIES_COMPAT_demo = "a"»\n${SERIES}`, /is for a, but the core layer is b/],
    ["bad-collection", LAYER, 'BBFILE_COLLECTIONS += "«core»"', /Two layers/],
    ["bad-collection", LAYER, 'BBFILE_COLLECTIONS += "«more»"', /BBFILE_PATTERN_more/],
    ["bad-collection", LAYER, '«BBFILE_PRIORITY_demo = "high"»', /whole number/],
    ["bad-setting", LOCAL, 'BBMASK = "fine «*.bb»"', /regular expression/],
    ["bad-setting", LOCAL, 'PREFERRED_PROVIDERS = "a:b a:b «a:c»"', /both b and c/],
    ["bad-setting", LOCAL, '«BB_NUMBER_PARSE_THREADS = "-j4"»', /whole number/],
    ["bad-setting", LOCAL, '«BBFILES = ""»', /no recipes/],
    ["unsettled-overrides", LOCAL, 'TCLIBC = "a"\n«TCLIBC:libc-a = "b"»', /never settles/],
    ["old-override-syntax", LOCAL, '«A_append» = "x"', /refuses/],
  ])("%s: %s %s", (code, file, text, message) => {
    const { workspace, marks } = fixture(`//- ${file} +\n${text}`);
    const found = workspace.run(() => configurationFindings(workspace));
    expect(found).toMatchObject([{ code, stage: "parse", ...marks[0], message: expect.stringMatching(message) }]);
  });

  test.each(['BB_NUMBER_THREADS = "0"', 'BB_PRESSURE_MAX_IO = "0.5"', 'BB_SCHEDULER = "fast"'])(
    "%s lets BitBake parse, but not build",
    (line) => {
      const { workspace, marks } = fixture(`//- ${LOCAL} +\n«${line}»`);
      const found = workspace.run(() => configurationFindings(workspace));
      expect(found).toMatchObject([{ code: "bad-setting", stage: "resolve", ...marks[0] }]);
    },
  );

  test("a version that is met, and a series that is shared, are fine", () => {
    const layer = 'LAYERVERSION_core = "12"\nLAYERDEPENDS_demo = "core (>= 9)"\nLAYERSERIES_COMPAT_demo = "b a"';
    const { workspace, value } = fixture(`A = "1"\n//- ${LAYER} +\n${layer}\n${SERIES}`);
    expect(workspace.run(() => configurationFindings(workspace))).toEqual([]);
    expect(value("LAYERSERIES_COMPAT_demo")).toBe("a b");
  });

  test("a variable is refused even if it is set before the table of renames", () => {
    const text = `//- ${LAYER} +\n«OLD» = "1"\n//- ${LOCAL} +\nBB_RENAMED_VARIABLES[OLD] = "NEW"`;
    const { found, apply } = expectMarked("renamed-variable", text, { file: LAYER });
    expect(apply(found[0].fixes[0])).toContain('NEW = "1"');
  });

  test("an absent layer hides only what it could explain, and that is said", () => {
    const { found } = checked(`python () {\n    bb.fatal("no")\n}\n//- ${LAYER} +\nLAYERDEPENDS_demo += "radio"`);
    expect(briefly(found)).toEqual([
      ["partial-check", "information", 1],
      ["metadata-error", "error", 2],
    ]);
    expect(found[0].message).toContain("radio");
  });
});

describe("each release's grammar", () => {
  const RELEASES = ["1.46", "2.0", "2.8", "2.18"];

  test.each([
    ['A[b@c] = "1"', ["1.46", "2.0"]],
    ['A[b/c] = "1"', ["1.46", "2.0", "2.8"]],
    ["unset A[a]", ["2.8", "2.18"]],
    ["addtask ${X}", ["1.46", "2.0", "2.8"]],
    ["deltask ${X}", ["1.46"]],
    ["addtask a after do_b # why", []],
    ["include a.inc # why", RELEASES],
    ["inherit ${@'a' if '#' else 'b # c'}", []],
    ["do_a() {\n    true\n", RELEASES],
    ["inherit a\ndo_a() {\n    true\n", ["2.8", "2.18"]],
    ["inherit a\ndo_a() {\n    true\n} }\n", ["2.8", "2.18"]],
    ['inherit a\nA = "b" \\\n', ["2.8", "2.18"]],
    ["  \\\n\n", RELEASES],
  ])("%s is refused by %s", (text, refusing) => {
    const refuses = (release: string) =>
      syntaxErrorsIn(readSource("/a.bb", text), dialectOf(release)).some(({ atMost }) => !atMost);
    expect(RELEASES.filter(refuses)).toEqual(refusing);
  });

  test.each([
    ["a before do_b after do_c do_d", { tasks: ["a"], before: ["do_b"], after: ["do_c", "do_d"], ignored: "" }],
    ["a-b after do_c", { tasks: ["a"], after: [], ignored: "-b after do_c" }],
    ["a after do_c # do_d", { after: ["do_c", "#", "do_d"] }],
  ])("an old addtask %s", (text, clause) => {
    expect(parseOldAddtask(text)).toMatchObject(clause);
  });

  test.each([
    ["missing-include", "include «notes.txt»"],
    ["old-override-syntax", '«FILES_removed» = "a"'],
    ["metadata-error", 'python () {\n    «d.setVar("DEPENDS_append", " a")»\n}'],
    ["renamed-variable", 'BB_RENAMED_VARIABLES[OLD] = "NEW"\npython () {\n    «d.setVar("OLD", "a")»\n}'],
    ["python-error", 'python h () {\n    «if»\n}\naddhandler h\nh[eventmask] = "bb.event.BuildStarted"'],
    ["python-error", "python () {\n    «import oss»\n}"],
    ["python-error", 'python () {\n    «d.getVarr("A")»\n}'],
  ])("%s: %s", (code, text) => {
    expect(expectMarked(code, text).found[0].stage).toBe("parse");
  });

  test("a name of too many parts gives one error, and no values", () => {
    const file = "meta-demo/recipes/x/a_b_c_1.0.bb";
    const { found, variant } = checked(`//- ${file}\nA = "\${PN}"`, { file });
    expect(found).toMatchObject([{ code: "bad-file-name", message: expect.stringContaining("a-b-c_1.0.bb") }]);
    expect(variant("", file).store.read("A").unknown?.reason).toContain("underscores");
  });

  test("BitBake's own warnings are given, with fixes", () => {
    const text = 'A="1"\ndo_build[noexec] = "0"\nrequire x.inc\nrequire x.inc\n//- meta-demo/recipes/x/x.inc\n';
    const { found, apply } = checked(text);
    expect(briefly(found)).toEqual([
      ["operator-spacing", "warning", 1],
      ["task-flag-value", "warning", 2],
      ["duplicate-include", "warning", 4],
    ]);
    expect(apply(found[0].fixes[0])).toContain('A = "1"');
  });
});

describe("what shows when the signatures are made", () => {
  const errors = (text: string) => briefly(checked(text).found.filter(({ severity }) => severity === "error"));

  test.each(["error", "fatal"])("bb.%s in a value counts where a task or the cache reads that", (call) => {
    const value = `"\${@bb.${call}('Set the board.') or ''}"`;
    const found = [["metadata-error", "error", 1]];
    expect(errors(`A = ${value}\ndo_install() {\n    echo \${A}\n}`)).toEqual(found);
    expect(errors(`A = ${value}\nB = "\${@d.getVar('a'.upper())}"\nexport B\ndo_install() {\n    :\n}`)).toEqual(found);
    expect(errors(`PROVIDES = ${value}`)).toEqual(found);
    expect(errors(`do_install() {\n    echo ${value}\n}`)).toEqual([["metadata-error", "error", 2]]);
    expect(errors(`A = ${value}`)).toEqual([]);
  });
});

describe("no false error", () => {
  test("a line that BitBake hides from the later layers is not dimmed", () => {
    const { workspace, cursor } = fixture(`//- ${LAYER} +\n$0LAYERSERIES_COMPAT_demo = "b a"`);
    expect(workspace.run(() => finish(dimmedRanges(workspace, cursor)))).toEqual([]);
  });

  test("an error counts before a skip, and not after it", () => {
    const [fail, skip] = ["1 / 0", 'raise bb.parse.SkipRecipe("no")'].map((line) => `python () {\n    ${line}\n}\n`);
    const severity = (text: string) => checked(text).found.find(({ code }) => code === "python-error")?.severity;
    expect([severity(fail + skip), severity(skip + fail)]).toEqual(["error", "warning"]);
  });

  test.each([
    ["meta-demo/elsewhere/y_1.0.bb", "inherit radio", "missing-class", "information"],
    ["meta-demo/recipes/x/unused.inc", "A = oops", "syntax-error", "warning"],
  ])("BitBake cannot stop at %s, which it does not read", (file, text, code, severity) => {
    const finding = checked(`//- ${file}\n${text}`, { file }).found.find((other) => other.code === code);
    expect(finding).toMatchObject({ severity, message: expect.stringContaining("does not read") });
    expect(finding?.stage).toBeUndefined();
  });

  test.each(["import yaml", "d.inchistory.children", "import ctypes; ctypes.c_int", "from distutils import util"])(
    "a gap of ours is information: %s",
    (line) => {
      const later = 'python () {\n    d.setVar("B", d.getVar("A").split()[0])\n}';
      const { found } = checked(`python () {\n    ${line}\n    d.setVar("A", "a")\n}\n${later}`);
      expect(briefly(found)).toEqual([["not-evaluated", "information", 2]]);
    },
  );

  test("what vendors' classes use of `d` and of Python works", () => {
    const { value, found } = checked(`
      B:one = "1"
      B:one:two = "2"
      python () {
          import crypt, gzip, io, sys
          from distutils.version import LooseVersion
          assert "B" in list(d.overridedata) and "C" not in d.overridedata
          assert d.varhistory.get_variable_refs("B") == {}
          assert any(path.endswith(".bb") for path, _ in d.getVar("__depends"))
          assert sys.maxsize > 2**32 and gzip.open(io.BytesIO(gzip.compress(b"a"))).read() == b"a"
          assert str(LooseVersion("1.10")) == "1.10" and LooseVersion("1.10") > "1.9"
          d.setVar("A", " ".join(sorted(override for _, override in d.overridedata["B"])))
          d.setVar("HASHES", " ".join(crypt.crypt("word", salt) for salt in ("$5$salt", "$6$rounds=1000$salt$")))
          bb.parse.mark_dependency(d, "conf/../notes")
      }`);
    expect(found.filter(({ code }) => /error|evaluated/.test(code))).toEqual([]);
    expect(value("A")).toBe("one one:two");
    expect(value("HASHES")).toBe(
      "$5$salt$h/7Zr.6Jk/Yek5pgiWNJ/ymZJAZLBbwl.Q90ZedYE67 $6$rounds=1000$salt$EHYW.LHILWR6p..YTmk0WjzIriSl.sGw9FRfhH/GRhgLbnPx1ShpiLkQphlHNev5YKrT1GN.NPFcPg5ybx.2q/",
    );
    expect(value("BBINCLUDED")).toMatch(/\/build\/notes( |$)/);
  });

  test.each(["pydoc", "zoneinfo", "xmlrpc.server"])("%s, which asks how Python was built, can be imported", (name) => {
    const { value, found } = checked(`python () {\n    import ${name}\n    d.setVar("A", "a")\n}`);
    expect(found).toEqual([]);
    expect(value("A")).toBe("a");
  });

  test("how the host's Python was built is not known", () => {
    const { variant } = checked(
      `python () {\n    import sysconfig\n    d.setVar("A", sysconfig.get_config_var("SOABI"))\n}`,
    );
    expect(variant().store.read("A").unknown?.reason).toContain("how the host's Python was built");
  });
});

test("a class's complaint about what a missing include would have set is no second error", () => {
  const { found } = checked(`
    require absent.inc
    inherit picky
    //- meta-core/classes/picky.bbclass
    python () {
        if not d.getVar("FROM_THE_INCLUDE"):
            bb.fatal("FROM_THE_INCLUDE is not set")
    }`);
  expect(found.filter(({ severity }) => severity === "error").map(({ code }) => code)).toEqual(["missing-include"]);
});
