// Exactly the «marked» statements are dimmed.
import { expect, test } from "vitest";
import { dimmedRanges } from "../../server/src/ide/dimming";
import { fixture } from "../support/fixture";
import { finish } from "../support/navigation";

function check(text: string, { variant = "", ...options } = {}) {
  const { workspace, cursor, marks } = fixture(text, options);
  workspace.choose({ recipes: {}, variants: { [cursor.file]: variant } });
  expect(finish(workspace, () => dimmedRanges(workspace, cursor))).toEqual(marks.map(({ range }) => range));
}

test("inactive, late, replaced and overridden", () =>
  check(`
    «A = "replaced"»
    A = "a"
    «A ?= "late"»
    A:append:class-target = " b"
    «A:append:libc-musl = " c"»
    «A:remove:demoarm = "a"»
    «B = "overridden"»
    B:class-target = "b"
    «B[f] = "replaced"»
    B[f] = "f"
    «RDEPENDS:\${PN}:class-native = "a"»
    «do_x:append:class-native() {
        :
    }»`));

test("it follows the variant", () =>
  check('BBCLASSEXTEND = "native"\n«A:class-target = "a"»\nA:class-native = "b"', { variant: "native" }));

test("never a line that something may see", () =>
  check(`
    FILES:\${PN}-extra = "a package"
    INITSCRIPT_NAME:other = "a package that is made later"
    CFLAGS:append:task-compile = " during a task"
    TUNE_FEATURES:tune-big = "read by a class"
    C:class-native = "read by its key"
    D = "\${C:class-native}"
    E = "read before it is replaced"
    VIA = "\${E}"
    F := "\${VIA}"
    E = "2"
    export G = "1"
    G = "2"
    H = "folded"
    H:append = " in"
    I = "read by one function, and replaced by another"
    python () {
        d.setVar("H", d.getVar("H").upper())
        d.setVar("J", d.getVar("I"))
    }
    python () {
        d.setVar("I", "2")
    }`));

test("in the configuration, only what holds for every recipe", () =>
  check(
    `//- build/conf/local.conf +\n$0A:class-native = "a"\nA:pn-zlib = "a"\n«A:demoarm = "a"»\n«MACHINE ?= "late"»`,
  ));

test("with Python off, overrides are not known", () =>
  check('A:class-native = "a"\nB = "b"\n«B ?= "late"»', { pythonOff: "off" }));

test("the setting turns it off", () => check('A = "a"\nA ?= "late"', { section: { dimIneffectiveLines: false } }));
