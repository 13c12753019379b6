// The findings that other recipes decide, as `bblens check` reaches them.
import path from "node:path";
import { expect, test } from "vitest";
import { fileFindings, recipeFindings } from "../../server/src/diagnostics/check";
import { merge } from "../../server/src/diagnostics/findings";
import { answers } from "../../server/src/diagnostics/questions/answers";
import { Workspace } from "../../server/src/workspace/workspace";
import { LOCAL, recipe } from "../graph/support";
import { bblens } from "../support/command";
import { fixture, RECIPE, writeFixture } from "../support/fixture";
import { expectMarked, finish } from "./support";

const SKIP = 'python () {\n        raise bb.parse.SkipRecipe("needs wayland")\n    }';

/** The findings must be exactly the marked ranges. `again` checks in a fresh workspace, on the same cache. */
function check(text: string, file = RECIPE) {
  const made = fixture(text);
  const again = () => {
    const workspace = new Workspace(made.workspace.root, made.workspace.settings);
    const evaluated: string[] = [];
    workspace.onEvaluate = (what) => what !== "configuration" && evaluated.push(path.basename(what).split("_")[0]);
    const found = workspace.run(() => {
      const asked = { file: made.at(file), roots: [] };
      const { questions } = finish(file === RECIPE ? recipeFindings(workspace, asked) : fileFindings(workspace, asked));
      return merge([{ findings: answers(workspace, { questions, evaluate: true }).findings, through: [] }]);
    });
    const read = workspace.tree.knownPaths().map((known) => path.basename(known));
    return { found, read, evaluated: evaluated.sort().join(" ") };
  };
  const first = again();
  expect(first.found.map(({ file, range }) => ({ file, range }))).toEqual(made.marks);
  const kinds = first.found.map(({ code, severity }) => `${severity} ${code}`);
  return { ...made, ...first, again, kinds, fixes: first.found.map(({ fixes }) => fixes.at(-2)?.edits[0].text) };
}

test("a sound recipe has only its likely providers evaluated, and those only once", () => {
  const { evaluated, read, again, write } = check(`
    DEPENDS = "zlib-native virtual/gl"
    RDEPENDS:\${PN} = "sh-dev plugin-one \${PN}-dev"
    ${recipe("mesa_1")}
    require draw.inc
    //- meta-demo/recipes/more/draw.inc
    GL = "virtual/gl"
    PROVIDES = "\${GL}"
    ${recipe("host_1")}
    PACKAGES_DYNAMIC = "^plugin-.*"
    ${recipe("other_1")}
  `);
  expect(evaluated).toBe("host mesa sh x zlib");
  expect(read).toContain("other_1.bb");
  expect(again()).toMatchObject({ evaluated: "x", read: expect.not.arrayContaining(["other_1.bb"]) });
  write("meta-demo/recipes/more/draw.inc", "");
  expect(again().found).toMatchObject([{ severity: "error", stage: "resolve", cause: "virtual/gl" }]);
});

test("a name that only Python spells is found among all recipes", () => {
  check(`DEPENDS = "tool"\n${recipe("other_1")}\nPROVIDES = "\${@'loot'[::-1]}"\n`);
});

test("a dependency that a class adds is reported in the class", () => {
  const file = "meta-demo/classes/kit.bbclass";
  const { found, fixes } = check(`inherit kit\n//- ${file}\nDEPENDS += "zlib-native «zlib-dev»"\n`, file);
  expect(found).toMatchObject([{ code: "missing-provider", stage: "resolve" }]);
  expect(fixes).toEqual(["zlib"]);
});

test("only what stops a build of the recipe itself is an error", () => {
  const { kinds, fixes, found } = check(`
    DEPENDS = "«zlib-dev» «shy» «plain»"
    DEPENDS:append:class-target = " plain"
    RDEPENDS:\${PN} = "«hs»"
    BBCLASSEXTEND = "native"
    ${recipe("plain_1")}
    ${recipe("shy_1")}
    ${SKIP}
  `);
  expect(kinds).toEqual(["error", "warning", "warning", "error"].map((level) => `${level} missing-provider`));
  expect(fixes[0]).toBe("zlib");
  expect(found[1].message).toContain("is skipped: needs wayland");
  expect(found[2].message).toContain("x-native cannot be built. Nothing provides plain-native");
});

test("a skipped provider is only noted where the layer is written for another machine or distro", () => {
  const kinds = (reason: string, more = "") =>
    check(`DEPENDS = "«shy»"\n${recipe("shy_1")}\npython () {\n    raise bb.parse.SkipRecipe("${reason}")\n}\n${more}`)
      .kinds;
  expect(kinds("not in COMPATIBLE_HOST")).toEqual(["information missing-provider"]);
  expect(kinds("set FIRMWARE_FILE", "//- meta-demo/conf/machine/own.conf\n")).toEqual(["information missing-provider"]);
  expect(kinds("needs wayland", "//- meta-demo/conf/distro/own.conf\n")).toEqual(["information missing-provider"]);
});

test.each([
  ["not in LICENSE_FLAGS_ACCEPTED", "information"],
  ["Requires meta-python2 to be present", "information"],
  ["does not build", "warning"],
])("a provider of another layer that is skipped with %j is %s", (reason, level) => {
  const shy = `//- meta-core/recipes/shy/shy_1.bb\npython () {\n    raise bb.parse.SkipRecipe("${reason}")\n}\n`;
  expect(check(`DEPENDS = "«shy»"\n${shy}`).kinds).toEqual([`${level} missing-provider`]);
});

test("with no distro, a feature that is off is only noted in a grown layer that seldom tests for it", () => {
  const reason = "missing required distro feature 'wayland' (not in DISTRO_FEATURES)";
  const shy = `${recipe("shy_1")}\npython () {\n    raise bb.parse.SkipRecipe("${reason}")\n}\n`;
  const kinds = (more: string) => check(`DEPENDS = "«shy»"\n${shy}${more}`).kinds;
  const testing = (name: string) => `${recipe(name)}\nA = "\${@bb.utils.filter('DISTRO_FEATURES', 'wayland', d)}"\n`;
  const grown = [..."klmnopqr"].map((name) => `${recipe(name)}\n`).join("");
  expect(kinds("")).toEqual(["warning missing-provider"]);
  expect(kinds(grown)).toEqual(["information missing-provider"]);
  expect(kinds([..."abcdefgh"].map(testing).join(""))).toEqual(["warning missing-provider"]);
  expect(kinds(`${grown}${LOCAL}\nDISTRO = "own"\n`)).toEqual(["warning missing-provider"]);
});

test("a provider that the configuration turns off is only noted", () => {
  const text = `DEPENDS = "«shy»"\n${recipe("shy_1")}\npython () {\n    raise bb.parse.SkipRecipe("off")\n}\n${LOCAL}\n`;
  expect(check(`${text}SKIP_RECIPE[shy] = "off"`).kinds).toEqual(["information missing-provider"]);
  expect(check(`${text}SKIP_RECIPE[zlib] = "off"`).kinds).toEqual(["warning missing-provider"]);
});

test("a variant that lacks several dependencies gets one warning, and each is still marked", () => {
  const { kinds } = check(
    `DEPENDS = "«plain» «other»"\nBBCLASSEXTEND = "native"\n${recipe("plain_1")}\n${recipe("other_1")}`,
  );
  expect(kinds).toEqual(["warning missing-provider", "information missing-provider"]);
});

test("a preferred provider that is skipped is named, although it does not list the name then", () => {
  const { kinds, found } = check(`
    DEPENDS = "«virtual/glow»"
    ${recipe("shy_1")}
    ${SKIP}
    ${LOCAL}
    PREFERRED_PROVIDER_virtual/glow = "shy"
  `);
  expect(kinds).toEqual(["warning missing-provider"]);
  expect(found[0].message).toContain("The recipe shy would, but is skipped: needs wayland");
});

test("no build stops for a version that is not chosen", () => {
  const { kinds, found } = check(`
    DEPENDS = "«nowhere» «shy»"
    do_compile[depends] = "«zlib:do_deploy»"
    ${recipe("x_2.0")}
    ${recipe("shy_1")}
    ${SKIP}
  `);
  expect(kinds).toEqual(["warning missing-provider", "information missing-provider", "warning missing-task"]);
  expect(found[0].message).toContain("This build does not use this version");
});

test("the other recipe must have the task, but only if a task asks for it", () => {
  const { kinds, fixes } = check(`
    do_compile[depends] = "«zlib:do_instal» «sh:install» sh:do_fetch git-native:do_any"
    do_never[depends] = "zlib:do_never"
    ${LOCAL}
    ASSUME_PROVIDED = "git-native"
  `);
  expect(kinds).toEqual(["error missing-task", "error missing-task"]);
  expect(fixes).toEqual(["do_install", "do_install"]);
});

test("a word of a task's flags has its colons", () => {
  expectMarked(
    "bad-task-dependency",
    `
    do_compile[depends] = "«zlib» sh:do_fetch «a:b:c»"
    do_compile[mcdepends] = "«mc:board:zlib:do_install»"
    do_never[depends] = "zlib"
  `,
  );
});

test("an option that is off may name another layer's recipe, but not a slip or a package", () => {
  const { kinds, fixes, evaluated } = check(`
    PACKAGECONFIG[a] = "--with-a,--without-a,«libxlm2» libxml3 libssh elsewhere «zlib-dev»,zlib-dev «virtual/gl»"
    DEPENDS:append:demoarm = " «libxlm2» elsewhere"
    ${recipe("libxml2_1")}
    ${recipe("libssl_1")}
  `);
  expect(new Set(kinds)).toEqual(new Set(["warning idle-dependency"]));
  expect(fixes).toEqual(["libxml2", "zlib", undefined, "libxml2"]);
  expect(evaluated).toBe("libxml2 x zlib");
});

test("an option that is off names a library's package in place of its recipe", () => {
  const { kinds, fixes } = check(`
    PACKAGECONFIG[a] = "--with-a,--without-a,«libfetch» libzlib"
    ${recipe("fetch_1")}
    PACKAGES =+ "lib\${PN}"
  `);
  expect([kinds, fixes]).toEqual([["warning idle-dependency"], ["fetch"]]);
});

test("the branch of a choice that is not taken is idle, and python-x is a slip for python3-x", () => {
  const { kinds, fixes } = check(`
    DEPENDS = "\${@bb.utils.contains('PN', 'other', '«python-yaml» elsewhere', '', d)}"
    ${recipe("python3-yaml_1")}
  `);
  expect([kinds, fixes]).toEqual([["warning idle-dependency"], ["python3-yaml"]]);
});

test("a package may come with the same feature as the dependency on it", () => {
  const { fixes } = check(`
    PACKAGES += "\${@bb.utils.contains('PN', 'boar-tools', 'board-tool', '', d)}"
    RDEPENDS:\${PN} = "\${@bb.utils.contains('PN', 'other', 'board-tool «boar-tools»', '', d)}"
    ${recipe("board-tools_1")}
  `);
  expect(fixes).toEqual(["board-tools"]);
});

test("a target does not need a native package at run time", () => {
  const { kinds } = check(`
    DEPENDS = "zlib-native"
    RDEPENDS:\${PN} = "«zlib-native»"
    RDEPENDS:\${PN}:append:class-native = " sh-native"
    BBCLASSEXTEND = "native"
  `);
  expect(kinds).toEqual(["warning native-at-runtime"]);
});

test("a dependency's distro feature is noted, unless another provider does without it", () => {
  const needing = 'inherit features_check\n    REQUIRED_DISTRO_FEATURES = "ipv6"';
  const { kinds } = check(`
    DEPENDS = "«net» udev \${@'net'}"
    //- meta-core/classes/features_check.bbclass
    ${recipe("net_1")}
    ${needing}
    ${recipe("udev_1")}
    ${needing}
    ${recipe("eudev_1")}
    PROVIDES = "udev"
  `);
  expect(kinds).toEqual(["information dependency-needs-feature"]);
});

test("a preference must match something", () => {
  const { kinds, fixes } = check(
    `
    ${LOCAL}
    PREFERRED_VERSION_zlib = "«1»"
    PREFERRED_VERSION_sh = "5%"
    PREFERRED_VERSION_elsewhere = "1"
    PREFERRED_VERSION_«virtual/gl» = "1"
    PREFERRED_VERSION_mesa:demoarm = "«7»"
    PREFERRED_VERSION_mesa:their-board = "7"
    REQUIRED_VERSION_hello = "«2.0»"
    PREFERRED_PROVIDER_virtual/gl = "«msea»"
    PREFERRED_PROVIDER_virtual/egl = "«zlib»"
    PREFERRED_PROVIDER_«gles» = "mesa"
    PREFERRED_PROVIDER_virtual/gles = "mesa"
    ${recipe("mesa_1")}
    PROVIDES = "virtual/gl virtual/egl virtual/gles"
  `,
    "build/conf/local.conf",
  );
  expect(kinds.map((kind) => kind.split(" ")[0]).join(" ")).toBe(
    "warning warning warning error warning warning warning",
  );
  expect(fixes).toEqual(["1%", "mesa", undefined, undefined, "mesa", undefined, "virtual/gles"]);
});

test("the command gives the same findings with one worker or two, cold or warm", () => {
  const many = Array.from({ length: 45 }, (_, n) => `${recipe(`r${n}_1`)}\nDEPENDS = "r${n + 1}"\n`).join("");
  const run = (root: string, jobs: string) =>
    JSON.parse(bblens(root, "check", "--format", "json", jobs, "meta-demo/recipes/more").stdout).map(
      ({ file, code, stage }) => [path.basename(file), code, stage],
    );
  const { root: other, write } = writeFixture(many);
  const one = writeFixture(many).root;
  for (const found of [run(one, "-j1"), run(other, "-j2"), run(other, "-j1")])
    expect(found).toEqual([["r44_1.bb", "missing-provider", "resolve"]]);
  // The questions are the same as before, and a recipe that is not checked changes their answer.
  write("meta-core/recipes/sh/sh_5.bb", 'PROVIDES = "r45"\n');
  expect(run(other, "-j1")).toEqual([]);
});

test("a layer that LAYERDEPENDS does not name is told of once", () => {
  const extra = `
    //- build/conf/bblayers.conf +
    BBLAYERS += "\${TOPDIR}/../meta-extra"
    //- meta-extra/conf/layer.conf
    BBFILES += "\${LAYERDIR}/*.bb"
    BBFILE_COLLECTIONS += "extra"
    BBFILE_PATTERN_extra = "^\${LAYERDIR}/"
    //- meta-extra/lua_5.bb
    //- meta-extra/tcl_8.bb
    //- meta-demo/conf/layer.conf +`;
  const { found } = check(`\n    DEPENDS = "zlib «lua» tcl"${extra}`);
  expect(found[0].message).toContain("Add extra to LAYERDEPENDS_demo");
  check(`\n    DEPENDS = "lua"${extra}\n    LAYERRECOMMENDS_demo = "extra"`);
  // Two layers cannot depend on each other.
  const above = check(
    `\n    DEPENDS = "«lua»"${extra}\n    //- meta-extra/conf/layer.conf +\n    LAYERDEPENDS_extra = "demo"`,
  );
  expect(above.found[0].message).toContain("Move the recipe to extra, which depends on demo");
});

test("an option's dependency may lack the lib of its recipe's name", () => {
  const { kinds, fixes } = check(`
    PACKAGECONFIG[webp] = ",,«webp»,webp"
    ${recipe("libwebp_1")}
  `);
  expect([kinds, fixes]).toEqual([["warning idle-dependency"], ["libwebp"]]);
});

test("a name is not like another for what their family shares", () => {
  const { found } = check(`
    DEPENDS = "«liburi-perl»"
    ${recipe("libdbi-perl_1")}
  `);
  expect(found[0].message).not.toContain("Did you mean");
});

test("an option's dependency may be a package of a recipe with another name", () => {
  const { fixes } = check(`
    PACKAGECONFIG[cache] = ",,«cached»"
    ${recipe("graphing_1")}
    PACKAGES =+ "cached"
  `);
  expect(fixes).toEqual(["graphing"]);
});

test("a slip in a machine's dependencies is found for a machine that is not in use", () => {
  const file = "meta-demo/conf/machine/board.conf";
  const lists = 'EXTRA_IMAGEDEPENDS += "«bootloadr» elsewhere"\nMACHINE_EXTRA_RDEPENDS = "bootloader"';
  const { kinds, fixes } = check(`//- ${file}\n${lists}\n//- meta-demo/recipes/b/bootloader_1.bb\n`, file);
  expect([kinds, fixes]).toEqual([["warning idle-dependency"], ["bootloader"]]);
});

test("an ending that all packages share makes no two names alike", () => {
  const { found } = check(`
    RDEPENDS:\${PN} = "«qtbase-dev»"
    ${recipe("netbase_1")}
    PACKAGES += "netbase-dev"
  `);
  expect(found[0].message).not.toContain("Did you mean");
});

test("a list that keeps packages out is judged by near names", () => {
  const { found, fixes } = check(`
    BAD_RECOMMENDATIONS += "«shared-mine-info» retired-tool"
    ${recipe("shared-mime-info_1")}
  `);
  expect(found[0].message).toContain("keeps nothing out");
  expect(fixes).toEqual(["shared-mime-info"]);
});

test("an init manager that this build skips", () => {
  const text = `//- build/conf/local.conf +\nVIRTUAL-RUNTIME_init_manager = "«starter»"\n${recipe("starter_1")}\npython () {\n    raise bb.parse.SkipRecipe("needs a feature")\n}\n`;
  expect(check(text, "build/conf/local.conf").kinds).toEqual(["warning missing-provider"]);
});

test("one word for several packages of a skipped recipe gives one finding", () => {
  const { kinds } = check(`
    PARTS = "codec codec-dev"
    RDEPENDS:\${PN} = "«\${PARTS}»"
    ${recipe("codec_1")}
    ${SKIP}
  `);
  expect(kinds).toEqual(["warning missing-provider"]);
});
