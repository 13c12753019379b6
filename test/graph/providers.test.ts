// Which recipe is built for a name.
import { expect, test } from "vitest";
import { compareVersions } from "../../server/src/graph/versions";
import { graph, LOCAL, recipe } from "./support";

test("versions are ordered as BitBake orders them", () => {
  const ascending = [
    "1.0~rc1",
    "1.0",
    "1.0a",
    "1.0+git",
    "1.0.1",
    "1.9",
    "1.10",
    "1.99999999999999999998",
    "1.99999999999999999999",
  ];
  const sorted = ascending.toReversed().sort((a, b) => compareVersions(["", a, "r0"], ["", b, "r0"]));
  expect(sorted).toEqual(ascending);
  expect(compareVersions(["1", "1", "r0"], ["", "9", "r0"])).toBeGreaterThan(0);
  expect(compareVersions(["", "1.01", "r10"], ["0", "1.1", "r9"])).toBeGreaterThan(0);
});

test("the layer's priority beats DEFAULT_PREFERENCE, which beats the version", () => {
  const { chosen } = graph(`
    ${recipe("a_1.9")}
    ${recipe("a_1.10")}
    ${recipe("a_2.0")}
    DEFAULT_PREFERENCE = "-1"
    ${recipe("zlib_0.1")}
    DEFAULT_PREFERENCE = "-1"
  `);
  expect([chosen("a"), chosen("zlib")]).toEqual(["a_1.10", "zlib_0.1"]);
});

test("PREFERRED_VERSION may miss, and REQUIRED_VERSION may not", () => {
  const { chosen } = graph(`
    ${["a_1.5", "a_2.0", "b_1", "b_2", "c_1"].map(recipe).join("\n")}
    ${LOCAL}
    PREFERRED_VERSION_a = "1.%"
    PREFERRED_VERSION_b = "7"
    REQUIRED_VERSION_c = "7"
  `);
  expect([chosen("a"), chosen("b")]).toEqual(["a_1.5", "b_2"]);
  expect(() => chosen("c")).toThrow("Nothing provides c: REQUIRED_VERSION_c is 7, which no recipe has.");
});

test("PREFERRED_PROVIDER beats the recipe of that name, which beats the alphabet", () => {
  const { chosen } = graph(`
    ${recipe("a_1")}
    PROVIDES = "virtual/demo64-gl virtual/other virtual/old b sh"
    ${recipe("b_1")}
    PROVIDES = "virtual/demo64-gl virtual/other virtual/old"
    ${LOCAL}
    PREFERRED_PROVIDER_virtual/\${MACHINE}-gl = "b"
    PREFERRED_PROVIDER_sh = "a"
    PREFERRED_PROVIDERS = "virtual/old:b"
  `);
  const names = ["virtual/demo64-gl", "virtual/other", "virtual/old", "b", "sh"];
  expect(names.map(chosen)).toEqual(["b_1", "a_1", "b_1", "b_1", "a_1"]);
});

test("a provider whose own dependencies cannot be built gives way to the next", () => {
  const { chosen } = graph(`
    DEPENDS = "a"
    ${recipe("a_1")}
    PROVIDES = "virtual/gl"
    RDEPENDS:\${PN} = "nowhere"
    ${recipe("b_1")}
    PROVIDES = "virtual/gl"
  `);
  expect(chosen("virtual/gl")).toBe("b_1");
  expect(() => chosen("x")).toThrow("Nothing provides the package nowhere.\nIt is needed through x -> a -> nowhere.");
});

test("packages come from PACKAGES and RPROVIDES, and only then from PACKAGES_DYNAMIC", () => {
  const { waitsFor } = graph(`
    RDEPENDS:\${PN} = "a-dev (>= 1.0) alias gtk+-module-one"
    RRECOMMENDS:\${PN}-dev = "editor viewer host-tool"
    ${recipe("a_1")}
    ${recipe("b_1")}
    RPROVIDES:\${PN}-dev = "alias"
    ${recipe("c_1")}
    PACKAGES_DYNAMIC = "^gtk+-module-.*"
    ${recipe("d_1")}
    PACKAGES_DYNAMIC = "^alias"
    RPROVIDES:\${PN} = "editor viewer"
    ${recipe("e_1")}
    RPROVIDES:\${PN} = "editor"
    ${recipe("f_1")}
    PROVIDES = "virtual/viewer"
    RPROVIDES:\${PN} = "viewer"
    ${LOCAL}
    PREFERRED_RPROVIDER_editor = "e"
    PREFERRED_PROVIDER_virtual/viewer = "f"
    ASSUME_PROVIDED = "^host-.*"
  `);
  expect(waitsFor("x", "x.do_build")).toEqual([..."abcefx"].map((name) => `${name}.do_install`));
});

test("a name that cannot be built is explained", () => {
  const { chosen } = graph(`
    python () {
        raise bb.parse.SkipRecipe("needs wayland")
    }
    ${LOCAL}
    ASSUME_PROVIDED = "git-native"
  `);
  expect(() => chosen("x")).toThrow("The recipe x would, but is skipped: needs wayland.");
  expect(() => chosen("zlip")).toThrow("Did you mean zlib?");
  expect(() => chosen("gzip")).toThrow(/gzip\.$/);
  expect(() => chosen("zlib-dev")).toThrow("It is a package of the recipe zlib.");
  expect(() => chosen("git-native")).toThrow("ASSUME_PROVIDED");
});
