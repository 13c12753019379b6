// The layouts in which people keep their layers need no set-up.
import fs from "node:fs";
import { expect, test } from "vitest";
import { UsageError } from "../../server/src/workspace/settings";
import { checked } from "../diagnostics/support";
import { fixture } from "../support/fixture";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";
const layers = (list: string) => `BBPATH = "\${TOPDIR}"\nBBLAYERS = "${list}"`;
const SECOND_BUILD = `//- arm/conf/bblayers.conf
${layers("${TOPDIR}/../meta-core ${TOPDIR}/../meta-demo")}
//- arm/conf/local.conf
MACHINE = "demoarm"`;

test.each([".", "build", "meta-demo", "meta-demo/recipes/hello"])("the build is found with %s open", (open) => {
  const { workspace, at, value } = fixture("", { open });
  expect(workspace.layout.buildDir).toBe(at("build"));
  expect(value("DEPENDS", "", HELLO)).toBe("zlib sh");
});

test("of several builds one is picked, and the others are offered", () => {
  const { workspace, at, value } = fixture(SECOND_BUILD);
  expect(workspace.layout).toMatchObject({ buildDir: at("build"), builds: [at("build"), at("arm")] });
  workspace.configure({ ...workspace.settings, buildDir: at("arm") });
  expect(value("TARGET_ARCH", "", HELLO)).toBe("arm");
});

test("a build's output is not walked into", () => {
  const decoys = ["build/tmp/work", "downloads", "sstate-cache"];
  const { workspace, at } = fixture(decoys.map((folder) => `//- ${folder}/a/conf/bblayers.conf\n`).join(""));
  expect(workspace.layout.builds).toEqual([at("build")]);
  expect(workspace.tree.knownPaths().filter((path) => /\/(tmp\/work|downloads|sstate-cache)/.test(path))).toEqual([]);
});

test("with no build yet, one is made up in memory, until a real one appears", () => {
  const { workspace, at, value } = fixture("");
  fs.renameSync(at("build"), at(".later"));
  expect(workspace.layout).toMatchObject({ kind: "made-up", layers: [at("meta-core"), at("meta-demo")] });
  expect([value("BANNER", "", HELLO), value("DISTRO_FEATURES", "", HELLO)]).toEqual(["HELLO! from hello", "ipv6"]);
  expect(fs.existsSync(at("build"))).toBe(false);

  fs.renameSync(at(".later"), at("build"));
  workspace.refresh();
  expect(value("DISTRO_FEATURES", "", HELLO)).toBe("ipv6 x11");
});

test("a container's paths are mapped onto the workspace, and values keep them", () => {
  const text = `inherit greeting\n//- build/conf/bblayers.conf\n${layers("/in-container/src/meta-core /in-container/src/meta-demo")}`;
  const { value, found } = checked(text);
  expect([value("DEPENDS"), value("THISDIR")]).toEqual(["sh", "/in-container/src/meta-demo/recipes/x"]);
  expect(found).toEqual([]);
});

test("a setting maps what cannot be told from the names", () => {
  const { workspace, at, value } = fixture(
    `//- build/conf/bblayers.conf\n${layers("/in-container/base ${TOPDIR}/../meta-demo")}`,
  );
  expect(workspace.run(() => workspace.build().isPartial())).toBe(true);
  workspace.configure({ ...workspace.settings, pathMappings: { "/in-container/base": at("meta-core") } });
  expect(value("DEPENDS", "", HELLO)).toBe("zlib sh");
});

test("a layer alone gets the built-in base, and no warning that a missing layer could explain", () => {
  const { workspace, value, variant, found } = checked(
    `
    inherit cmake
    DEPENDS = "zlib"
    PROVIDES = "y"
    BBCLASSEXTEND = "native nativesdk"
    require recipes-core/theirs.inc
    FILES:\${PN}-fromclass = "\${bindir}"
    A = "\${@oe.theirs.helper(d)}"
    «B = oops»
    //- meta-demo/conf/layer.conf
    BBPATH .= ":\${LAYERDIR}"
    BBFILES += "\${LAYERDIR}/recipes/*/*.bb"`,
    { bare: true, open: "meta-demo" },
  );
  expect(workspace.layout.builtinBase).toMatch(/stand-in/);
  expect(variant().recipe.variantNames()).toEqual(["", "native"]);
  expect(value("BP")).toBe("x-1.0");
  expect(found.map(({ code }) => code)).toEqual(["partial-check", "syntax-error"]);
});

test("a build directory that is none gets a clear error", () => {
  const { workspace, at } = fixture("");
  workspace.configure({ ...workspace.settings, buildDir: at("meta-demo") });
  expect(() => workspace.layout).toThrow(UsageError);
  expect(() => workspace.layout).toThrow(/has no conf\/bblayers.conf/);
});

test("a BitBake between two releases has the statements that its parser has", () => {
  const dialect = (parser: string) =>
    fixture(`//- bitbake/lib/bb/__init__.py
__version__ = "2.0.1"
//- bitbake/lib/bb/data_smart.py
//- bitbake/lib/bb/parse/ast.py
# ${parser}
//- bitbake/lib/bb/parse/parse_py/BBHandler.py
# ${parser}
`).workspace.layout.dialect;
  expect(dialect("plain")).toMatchObject({ addpylib: false, classScopes: false });
  expect(dialect("PyLibNode __bbclasstype")).toMatchObject({ addpylib: true, classScopes: true });
});
