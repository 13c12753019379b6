// The edges across recipes, the orders and the simulation.
import { expect, test } from "vitest";
import { toDot } from "../../server/src/graph/dot";
import { completionOrder, speedOrder, weights } from "../../server/src/graph/orders";
import { simulate } from "../../server/src/graph/simulation";
import { graph, LOCAL, recipe } from "./support";

test("deptask, rdeptask, depends and rdepends each make their edges", () => {
  const { waitsFor } = graph(`
    DEPENDS = "zlib"
    RDEPENDS:\${PN} = "sh"
    do_compile[depends] = "zlib:do_fetch git-native:do_install"
    do_compile[rdepends] = "sh-dev:do_configure"
    addtask compile after do_absent
    ${LOCAL}
    ASSUME_PROVIDED = "git-native"
  `);
  expect(waitsFor("x", "x.do_configure")).toEqual(["x.do_fetch", "zlib.do_install"]);
  expect(waitsFor("x", "x.do_compile")).toEqual(["sh.do_configure", "x.do_configure", "zlib.do_fetch"]);
  expect(waitsFor("x", "x.do_build")).toEqual(["sh.do_install", "x.do_install"]);
  expect(waitsFor("lib32-x:do_fetch", "lib32-x.do_fetch")).toEqual([]);
});

test("recrdeptask reaches every depth, and recideptask adds another task's dependencies", () => {
  const { waitsFor } = graph(`
    DEPENDS = "a"
    addtask all after do_configure
    addtask wide after do_configure
    addtask side
    do_all[recrdeptask] = "do_fetch"
    do_wide[recrdeptask] = "do_fetch"
    do_wide[recideptask] = "do_side"
    do_side[depends] = "sh:do_install"
    ${recipe("a_1")}
    DEPENDS = "zlib"
  `);
  const all = ["a.do_fetch", "x.do_configure", "x.do_fetch", "zlib.do_fetch"];
  expect(waitsFor("x:do_all", "x.do_all")).toEqual(all);
  expect(waitsFor("x:do_wide", "x.do_wide")).toEqual([...all, "sh.do_fetch"].sort());
});

test("a recursive task that names itself follows run-time dependencies, even round a cycle", () => {
  const { waitsFor } = graph(`
    RDEPENDS:\${PN} = "a"
    ${recipe("a_1")}
    RDEPENDS:\${PN} = "x sh"
    //- meta-core/classes/base.bbclass +
    addtask fetchall
    do_fetchall[recrdeptask] = "do_fetchall do_fetch"
  `);
  expect(waitsFor("x:do_fetchall", "x.do_fetchall")).toEqual(["a.do_fetch", "sh.do_fetch", "x.do_fetch"]);
});

test("mcdepends leads into another configuration", () => {
  const { waitsFor, nodes } = graph(`
    do_compile[mcdepends] = "mc::board:zlib:do_install"
    ${LOCAL}
    BBMULTICONFIG = "board"
  `);
  expect(waitsFor("x", "x.do_compile")).toEqual(["mc:board:zlib.do_install", "x.do_configure"]);
  expect(waitsFor("mc:board:x", "mc:board:x.do_compile")).toEqual(["mc:board:x.do_configure"]);
  expect(() => nodes("mc:other:x")).toThrow("There is no multiconfig other.");
});

test("calculate_extra_depends sees the world", () => {
  const { waitsFor } = graph(`
    LEFT_OUT = "hello"
    python calculate_extra_depends() {
        deps.extend(p for p in world_target if "-" not in p and p not in (self_pn, "\${LEFT_OUT}"))
    }
    ${recipe("shy_1")}
    EXCLUDE_FROM_WORLD = "1"
  `);
  expect(waitsFor("x", "x.do_configure")).toEqual(["sh.do_install", "x.do_fetch", "zlib.do_install"]);
});

test("what BitBake would refuse is an error that says why", () => {
  const { nodes } = graph(`
    DEPENDS = "a"
    ${recipe("a_1")}
    DEPENDS = "x"
    ${recipe("b_1")}
    do_fetch[depends] = "zlib:do_instal"
    ${recipe("c_1")}
    do_fetch[depends] = "zlib"
  `);
  expect(() => nodes("x")).toThrow(/in a cycle:\n {2}x.do_install\n[^]* {2}a.do_configure\n {2}x.do_install$/);
  expect(() => nodes("b")).toThrow(
    "zlib has no task do_instal, which b.do_fetch[depends] asks for. Did you mean do_install?",
  );
  expect(() => nodes("c")).toThrow("must have the form name:task");
});

test("weights count paths exactly, beyond what a double holds", () => {
  const earlier = (count: number) => Array.from({ length: count }, (_, index) => `do_t${index}`).join(" ");
  const lines = Array.from({ length: 70 }, (_, index) => `addtask t${index} after ${earlier(index) || "do_none"}`);
  const nodes = graph(lines.join("\n")).nodes("x:do_t69");
  expect(weights(nodes).get(nodes[0])).toBe(11n * 2n ** 68n);
  expect(speedOrder(nodes)[0].id).toBe("x.do_t0");
});

test("completion finishes recipes first, and so keeps fewer work directories", () => {
  const nodes = graph(`
    DEPENDS = "sh zlib"
    //- meta-core/classes/base.bbclass +
    addtask rm_work after do_install before do_build
    do_build[recrdeptask] = "do_rm_work"
  `).nodes("x");
  const speed = speedOrder(nodes);
  const completion = completionOrder(speed);
  const kinds = ["do_build", "do_rm_work", "do_install", "do_compile", "do_configure", "do_fetch"];
  expect([...new Set(completion.map(({ task }) => task.name))]).toEqual(kinds);
  const installs = (order) => order.filter(({ task }) => task.name === "do_install").map(({ id }) => id);
  expect(installs(completion)).toEqual(installs(speed));
  expect(installs(speed).at(-1)).toBe("x.do_install");
  expect(simulate(speed, 1)).toEqual({ peak: 3, peakWithEmpty: 3, steps: 16, assumedRemoval: false });
  expect(simulate(completion, 1).peak).toBe(1);
  expect(simulate(completion, 100)).toMatchObject({ peak: 3, steps: 9 });
});

test("a directory counts from do_unpack on", () => {
  const nodes = graph(`
    DEPENDS = "sh zlib"
    //- meta-core/classes/base.bbclass +
    addtask unpack after do_fetch before do_configure
    do_unpack[deptask] = "do_install"
  `).nodes("x");
  expect(simulate(speedOrder(nodes), 8)).toMatchObject({ peak: 2, peakWithEmpty: 3, assumedRemoval: true });
});

test("DOT has BitBake's form, with text from metadata kept literal", () => {
  const { nodes, at } = graph(`PV = 'a"b\\N&lt;\x1b'`);
  const label = `\\n:a\\"b\\\\N&amp;lt;\\\\x1b-\\n${at("build")}/../meta-demo/recipes/x/x_1.0.bb"]`;
  expect(toDot(nodes("x:do_configure")).split("\n")).toEqual([
    "digraph depends {",
    `"x.do_configure" [label="x do_configure${label}`,
    '"x.do_configure" -> "x.do_fetch"',
    `"x.do_fetch" [label="x do_fetch${label}`,
    "}",
    "",
  ]);
});
