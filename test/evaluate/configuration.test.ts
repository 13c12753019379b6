import { describe, expect, test } from "vitest";
import { dialectOf } from "../../server/src/datastore/dialect";
import { passedThrough } from "../../server/src/evaluate/environment";
import { lineOf } from "../../server/src/datastore/model";
import { allInclusions } from "../../server/src/evaluate/results";
import { recipeValues } from "../../server/src/queries/env";
import { fixture, RECIPE } from "../support/fixture";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";

describe("which files count", () => {
  test("bbappends apply by the priority of their layers, and % matches any rest", () => {
    const { value } = fixture(`
      A = "recipe"
      //- meta-demo/recipes/x/x_1.%.bbappend
      A += "high"
      //- meta-core/recipes/x/x_1.0.bbappend
      A += "low"
      //- meta-core/recipes/x/x_2.%.bbappend
      A += "other"
      //- build/conf/bblayers.conf
      BBPATH = "\${TOPDIR}"
      BBLAYERS = "\${TOPDIR}/../meta-demo \${TOPDIR}/../meta-core"
    `);
    expect(value("A")).toBe("recipe low high");
  });

  test("a layer without a priority ranks above those that it depends on", () => {
    const { workspace } = fixture(
      '//- meta-demo/conf/layer.conf +\nunset BBFILE_PRIORITY_demo\nBBFILE_PRIORITY_core = "8"',
    );
    expect(
      workspace
        .build()
        .configuration()
        .collections.map(({ priority }) => priority),
    ).toEqual([8, 9]);
  });

  test("BBMASK hides recipes and bbappends", () => {
    const { workspace, value } = fixture(`
      A = "recipe"
      //- meta-core/recipes/x/x_%.bbappend
      A += "masked"
      //- build/conf/local.conf +
      BBMASK = "meta-core/recipes/x/ /(zlib|sh)_.*\\.bb$ (broken"
    `);
    expect(value("A")).toBe("recipe");
    expect(
      workspace
        .build()
        .recipeFiles()
        .recipes.map((path) => path.split("/").at(-1)),
    ).toEqual(["hello_1.0.bb", "x_1.0.bb"]);
  });

  test("BBFILES_DYNAMIC follows the layers that are there", () => {
    const { value } = fixture(`
      A = "recipe"
      //- meta-demo/conf/layer.conf +
      BBFILES_DYNAMIC += "core:\${LAYERDIR}/a/*.bbappend absent:\${LAYERDIR}/b/*.bbappend !absent:\${LAYERDIR}/c/*.bbappend"
      //- meta-demo/a/x_%.bbappend
      A += "a"
      //- meta-demo/b/x_%.bbappend
      A += "b"
      //- meta-demo/c/x_%.bbappend
      A += "c"
    `);
    expect(value("A")).toBe("recipe a c");
  });
});

describe("the configuration", () => {
  test("TERM comes through up to dunfell", () => {
    const passed = (version: string) => passedThrough({ TERM: "xterm" }, dialectOf(version));
    expect([passed("1.46.0"), passed("1.48.0")]).toEqual([["TERM"], []]);
  });

  test("only the approved environment comes through, but Python can see it all", () => {
    const environment = { HOME: "/home/u", MACHINE: "demoarm", SECRET: "s", BB_ENV_PASSTHROUGH_ADDITIONS: "MACHINE" };
    const { value } = fixture(
      "A = \"${@d.getVar('BB_ORIGENV', False).getVar('SECRET')} ${@os.environ.get('SECRET')}\"",
      { environment },
    );
    expect(["HOME", "TARGET_ARCH", "SECRET", "A"].map((name) => value(name))).toEqual([
      "/home/u",
      "arm",
      null,
      "s None",
    ]);
  });

  test("another MACHINE can be tried, even against a plain assignment", () => {
    const { value } = fixture('A = ""\n//- build/conf/local.conf +\nMACHINE = "demo64"', { machine: "demoarm" });
    expect(value("TARGET_ARCH")).toBe("arm");
  });

  test("each multiconfig gives every variant again", () => {
    const { workspace, at } = fixture(`
      A = "\${TARGET_ARCH}"
      //- build/conf/local.conf
      BBMULTICONFIG = "small"
      MACHINE = "demo64"
      include conf/multiconfig/\${BB_CURRENT_MC}.conf
      //- build/conf/multiconfig/small.conf
      MACHINE = "demoarm"
    `);
    const { variants } = recipeValues(workspace, { file: at(RECIPE) });
    expect(variants.map(({ variant, variables }) => [variant, variables.A])).toEqual([
      ["", "x86_64"],
      ["mc:small:", "arm"],
    ]);
  });

  test("fragments are read from their layer, or set a variable", () => {
    const { value, variant } = fixture(`
      A = ""
      //- build/conf/local.conf
      FRAGMENTS = "machine/demoarm demo/debug/extra"
      DESCRIBED = "ABOUT"
      BUILTIN = "machine:MACHINE"
      addfragments conf/fragments FRAGMENTS DESCRIBED BUILTIN
      //- meta-demo/conf/fragments/debug/extra.conf
      ABOUT = "More checks"
      CHECKS = "1"
    `);
    expect(["TARGET_ARCH", "CHECKS", "ABOUT"].map((name) => value(name))).toEqual(["arm", "1", null]);
    expect(variant().store.text("ABOUT", "demo/debug/extra")).toBe("More checks");
  });

  test("LAYERDIR is pinned, and the value keeps its line", () => {
    const { workspace, at } = fixture("");
    const { store } = workspace.build().configuration();
    expect(store.getRaw("BBFILE_PATTERN_demo")).toBe(`^${at("build")}/../meta-demo/`);
    expect(store.compose("BBFILE_PATTERN_demo").pieces[0].operation.origin.place!.file).toBe(
      at("meta-demo/conf/layer.conf"),
    );
  });
});

describe("what evaluation records", () => {
  test("the history holds every write with its file, line and step", () => {
    const { variant, at } = fixture("");
    const history = variant("", HELLO).store.history("SUMMARY");
    expect(history.map(({ kind, origin }) => [kind, origin.place!.file, lineOf(origin.place!), origin.step])).toEqual([
      ["=", at("meta-demo/recipes/hello/hello.inc"), 1, "recipe"],
      ["appendVar", at(HELLO), 13, "anonymous functions"],
    ]);
  });

  test("an append that setVar drops is in the history but not in the value", () => {
    const { store } = fixture('A = "x"\nA:append = " y"\npython () {\n    d.setVar("A", "z")\n}').variant();
    const [, append, set] = store.history("A");
    expect([store.get("A"), append.key, set.replaced!.value, set.derived]).toEqual(["z", "A:append", "x y", undefined]);
    expect(store.compose("A").pieces.map(({ operation }) => operation)).toEqual([set]);
  });

  test("a write inside a library names that line and its caller", () => {
    const { variant, at } = fixture(`
      python () {
          example.mark(d)
      }
      //- meta-core/lib/example/__init__.py
      def mark(d):
          d.setVar("A", "a")
    `);
    const { place, caller } = variant().store.history("A")[0].origin;
    expect([place!.file, lineOf(place!), caller!.file, lineOf(caller!)]).toEqual([
      at("meta-core/lib/example/__init__.py"),
      2,
      at(RECIPE),
      2,
    ]);
  });

  test("the include tree says what was read from which line", () => {
    const inclusions = allInclusions(fixture("").variant("native", HELLO).inclusions).slice(1);
    expect(inclusions.map(({ name, from }) => [name, lineOf(from!)])).toEqual([
      ["hello.inc", 1],
      ["greeting", 2],
      ["native", 20],
    ]);
  });

  test("an exception is a problem at its line, and evaluation goes on", () => {
    const { variant, value } = fixture(`
      def divide(n):
          return 1 / n
      python () {
          d.setVar("A", "before")
          divide(0)
      }
      python () {
          d.setVar("B", "after")
      }
    `);
    const [{ code, message, places }] = variant().problems;
    expect([code, message, places.slice(0, 2).map(lineOf)]).toEqual([
      "python-error",
      "ZeroDivisionError: division by zero",
      [2, 5],
    ]);
    expect([value("A"), value("B")]).toEqual(["before", "after"]);
  });
});

describe("skipped recipes", () => {
  test("evaluation goes on past a skip, while env reports it", () => {
    const { variant, value, workspace, at } = fixture(`
      python () {
          raise bb.parse.SkipRecipe("needs wayland")
      }
      python () {
          d.setVar("A", "later")
      }
    `);
    expect([variant().skip!.reason, lineOf(variant().skip!.places[0]), value("A")]).toEqual([
      "needs wayland",
      2,
      "later",
    ]);
    expect(recipeValues(workspace, { file: at(RECIPE) }).variants[0]).toMatchObject({
      skipped: "needs wayland",
      variables: {},
    });
  });

  test("a variant that its class refuses stays out", () => {
    const { recipe } = fixture("inherit native").variant();
    expect([recipe.variantNames(), recipe.variants().map(({ name }) => name)]).toEqual([["", "multilib:lib32"], [""]]);
  });
});
