// kas files as a build: how they are joined, what kas would write from them, how they are found, and their mistakes.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { lineOf } from "../../server/src/datastore/model";
import { configurationFindings, findings } from "../../server/src/diagnostics/check";
import { setupFindings } from "../../server/src/diagnostics/setup";
import { alternatives } from "../../server/src/ide/alternatives";
import { hover } from "../../server/src/ide/hover/hover";
import { fixture } from "../support/fixture";
import { asRead } from "../support/markdown.mjs";
import { finish, textAt } from "../support/navigation";
import { asFixture, KAS_FILES } from "../support/setups";

const HEADER = "header:\n  version: 14\n";
const ON_BASE = `${HEADER}  includes: [kas/base.yml]\nmachine: demo64\n`;

/** `named` is what `--kas` would take. Python is off unless it is asked for, as the configuration needs none. */
function project(files: Record<string, string>, named?: string, { environment = {}, python = false } = {}) {
  const made = fixture(asFixture({ ...KAS_FILES, ...files }), { environment, pythonOff: python ? undefined : "off" });
  const { workspace, at, root } = made;
  if (!("build/conf/local.conf" in files)) fs.rmSync(at("build"), { recursive: true });
  workspace.configure({ ...workspace.settings, kasFiles: named?.split(":").map(at) });
  const store = () => workspace.build().configuration().store;
  const short = (text: string) => text.replaceAll(`${root}/`, "");
  return {
    ...made,
    text: (name: string) => short(store().text(name)),
    layers: () => store().words("BBLAYERS").map(short),
    lines: (name: string) =>
      store()
        .history(name)
        .map(({ origin: { place } }) => place && `${short(place.file)}:${lineOf(place)}`),
    chosen: () => workspace.layout.kas?.files.map(short),
    problem: () => short(workspace.setupProblem()?.message ?? ""),
  };
}

describe("joining", () => {
  test("recipes are evaluated with no build directory, and nothing is written", () => {
    const { value, at } = project({}, "kas/arm.yml:kas/debug.yml", { python: true });
    const read = (name: string) => value(name, "", "meta-demo/recipes/hello/hello_1.0.bb");
    expect(["TARGET_ARCH", "COLOUR", "FLAVOUR", "BANNER"].map(read)).toEqual([
      "arm",
      "blue",
      "mild",
      "HELLO! from hello",
    ]);
    expect(read("FILE")).toBe(`${at("build")}/../meta-demo/recipes/hello/hello_1.0.bb`);
    expect(fs.existsSync(at("build"))).toBe(false);
  });

  test("headers are sorted by key, capitals first, and a repeated key replaces the earlier one", () => {
    const headers =
      "local_conf_header:\n  b: ORDER .= 'b'\n  Z: ORDER .= 'Z'\n  features: ORDER .= 'f'\n  y: ORDER .= 'y'\n";
    const { text } = project({ "a.yml": ON_BASE + headers }, "a.yml");
    expect([text("ORDER"), text("COLOUR")]).toEqual(["Zbfy", ""]);
  });

  test("keys that are all numbers are sorted as numbers", () => {
    const base = KAS_FILES["kas/base.yml"].replace(/ {2}features[^]*/, "  10: A .= 'x'\n  9: A .= 'y'\n");
    expect(project({ "kas/base.yml": base }, "kas/arm.yml").text("A")).toBe("yx");
  });

  test("layers are ordered by priority, repository and name, and can be turned off", () => {
    const repos = `repos:
  own:
    layers:
      meta-b: {prio: 5}
      meta-a:
      meta-c: disabled
      meta-d: no
      meta-e: n
  core:
    name: zzz
  docs:
    layers: {}
`;
    expect(project({ "a.yml": ON_BASE + repos }, "a.yml").layers()).toEqual(
      ["meta-b", "meta-a", "meta-demo", "meta-core"].map((name) => `build/../${name}`),
    );
  });

  test("a later bare repository wipes the earlier one", () => {
    expect(project({ "a.yml": `${ON_BASE}repos:\n  own:\n` }, "a.yml").layers()).toEqual([
      "build/../meta-core",
      "build/..",
    ]);
  });

  test("an include starts at the repository's root, then at the file, or in the repository that it names", () => {
    const { text } = project(
      {
        "kas/a.yml": `${HEADER}  includes:\n  - base.yml\n  - same.yml\n  - {repo: core, file: extra.json}\n`,
        "same.yml": `${HEADER}distro: from-root\n`,
        "kas/same.yml": `${HEADER}distro: beside\n`,
        "meta-core/extra.json": '{"header": {"version": 9, "includes": ["more.yml"]}, "target": ["mc:tiny:a", "b"]}',
        "meta-core/more.yml": `${HEADER}machine: demoarm\n`,
      },
      "kas/a.yml",
    );
    expect(["DISTRO", "MACHINE", "BBMULTICONFIG"].map(text)).toEqual(["from-root", "demoarm", "tiny"]);
  });

  test("anchors and `<<` work", () => {
    const more =
      "env: &shared\n  one: \"A = '1'\"\n  two: \"B = '1'\"\nlocal_conf_header:\n  <<: *shared\n  two: B = '2'\n";
    const { text } = project({ "a.yml": ON_BASE + more }, "a.yml");
    expect([text("A"), text("B")]).toEqual(["1", "2"]);
  });
});

describe("the environment", () => {
  test("the caller's values win, a null passes only what is set, and MACHINE is dropped", () => {
    const environment = { FLAVOUR: "hot", GIVEN: "1", MACHINE: "demo64", DL_DIR: "/dl", OTHER: "x", KAS_DISTRO: "d" };
    const { text, lines } = project({ "b.yml": `${HEADER}env:\n  GIVEN:\n  ABSENT:\n` }, "kas/arm.yml:b.yml", {
      environment,
    });
    const names = ["FLAVOUR", "GIVEN", "ABSENT", "MACHINE", "DL_DIR", "OTHER", "DISTRO"];
    expect(names.map(text)).toEqual(["hot", "1", "", "demoarm", "/dl", "", "d"]);
    expect(lines("FLAVOUR")).toEqual([undefined]);
  });

  test("the init script's own list, PATH and BBPATH are taken over", () => {
    const script = 'BBPATH=$BUILDDIR\nBB_ENV_PASSTHROUGH_ADDITIONS_OE="http_proxy \\\nMACHINE"\n';
    const files = { "meta-core/oe-init-build-env": "", "meta-core/scripts/oe-buildenv-internal": script };
    const { text } = project(files, "kas/arm.yml", { environment: { PATH: "/mine", http_proxy: "p" } });
    expect(["PATH", "BB_ENV_PASSTHROUGH_ADDITIONS", "http_proxy"].map(text)).toEqual([
      "meta-core/scripts:/usr/sbin:/usr/bin:/sbin:/bin",
      "MACHINE http_proxy  SSTATE_DIR SSTATE_MIRRORS DL_DIR TMPDIR FLAVOUR",
      "p",
    ]);
  });

  test("KAS_BUILD_DIR and KAS_WORK_DIR move the build and the repositories", () => {
    const { text, layers } = project({}, "kas/arm.yml", { environment: { KAS_BUILD_DIR: "out/deep" } });
    expect([text("TOPDIR"), layers()[0], text("TARGET_ARCH")]).toEqual(["out/deep", "out/deep/../../meta-core", "arm"]);
    expect(project({}, "kas/arm.yml", { environment: { KAS_WORK_DIR: "work" } }).problem()).toContain(
      "at work/meta-core",
    );
  });
});

describe("lines", () => {
  test("histories lead to the YAML, and follow its edits", () => {
    const { lines, text, workspace, at } = project({}, "kas/arm.yml:kas/debug.yml");
    expect(["COLOUR", "MACHINE", "FLAVOUR"].map(lines)).toEqual([
      ["kas/base.yml:13", "kas/debug.yml:5"],
      ["kas/arm.yml:5"],
      ["kas/arm.yml:7"],
    ]);
    workspace.edit(at("kas/debug.yml"), `# moved\n${KAS_FILES["kas/debug.yml"]}`);
    expect(lines("COLOUR")).toEqual(["kas/base.yml:13", "kas/debug.yml:6"]);
    workspace.edit(at("kas/debug.yml"), KAS_FILES["kas/debug.yml"].replace("tweaks", "early"));
    expect(text("COLOUR")).toBe("red");
  });

  test.each([
    ["a block", '|\n    A = "1"\n    require «nowhere.conf»\n'],
    ["a block with CRLF", '|\r\n    A = "1 \\\r\n      2"\r\n    require «nowhere.conf»\r\n'],
    ["a folded block", '>\n    A = "1\n    2"\n\n    require «nowhere.conf»\n'],
    ["quotes", '"A = \\"1\\"\\nrequire «nowhere.conf»"\n'],
    ["plain text", "require «nowhere.conf»\n"],
  ])("a finding in %s is at its words", (_, header) => {
    const { workspace, marks } = project({ "a.yml": `${ON_BASE}local_conf_header:\n  one: ${header}` }, "a.yml", {
      python: true,
    });
    expect(configurationFindings(workspace)).toMatchObject([{ code: "missing-include", ...marks[0] }]);
  });

  test("a syntax error and a missing layer are found in the open file", () => {
    const more = "repos:\n  own:\n    layers:\n      meta-typo:\nlocal_conf_header:\n  one: |\n    A = bare\n";
    const { workspace, at } = project({ "a.yml": ON_BASE + more }, "a.yml", { python: true });
    const found = finish(workspace, () => findings(workspace, { file: at("a.yml") }));
    expect(found.map((finding) => [finding.code, textAt(workspace, finding)])).toEqual([
      ["partial-check", expect.any(String)],
      ["missing-layer", "meta-typo"],
      ["syntax-error", "A = bare"],
    ]);
  });

  test("only a fix that leaves the YAML whole is offered, and kas's own lines get no finding", () => {
    const more = `local_conf_header:\n  one: |\n    DL_DIR="a"\n  two: "TMPDIR=\\"b\\""\n`;
    const { workspace, at } = project({ "a.yml": ON_BASE + more }, "a.yml", { python: true });
    const found = finish(workspace, () => findings(workspace, { file: at("a.yml") }));
    expect(found.map(({ code, range, fixes }) => [code, range.start.line, fixes.map(({ kind }) => kind)])).toEqual([
      ["operator-spacing", 7, ["safe", "silence"]],
      ["operator-spacing", 8, []],
    ]);
  });

  test("a value says that a header has a line which BitBake cannot read", () => {
    const header = "local_conf_header:\n  z: |\n    COLOUR = blue\n    COL$0OUR .= 'dish'\n";
    const { workspace, cursor } = project({ "a.yml": ON_BASE + header }, "a.yml");
    const text = asRead(hover(workspace, cursor)!.markdown);
    expect(text).toMatch(/reddish[^]*BitBake stops at a mistake in the configuration \(a\.yml:7\)/);
  });

  test("a name in a header has the configuration's hover", () => {
    const { workspace, cursor } = project(
      { "a.yml": `${ON_BASE}local_conf_header:\n  one: |\n    COL$0OUR .= "dish"\n` },
      "a.yml",
    );
    const text = asRead(hover(workspace, cursor)!.markdown);
    expect(text).toMatch(/COLOUR in the configuration[^]*reddish[^]*base\.yml:13[^]*a\.yml:7/);
    expect(text).not.toContain("Nothing in this build");
  });
});

describe("finding them", () => {
  const WRITTEN = {
    "build/conf/bblayers.conf": `BBLAYERS ?= " \\\n    \${TOPDIR}/../meta-core \\\n    \${TOPDIR}/../meta-demo"\nBBPATH ?= "\${TOPDIR}"\nBBFILES ??= ""\n`,
    "build/conf/local.conf": `# features\nDISTRO_FEATURES:append = " x11"\nCOLOUR = "red"\n\nMACHINE ??= "demo64"\nDISTRO ??= "nodistro"\nBBMULTICONFIG ?= ""\n`,
  };

  test("a whole file is taken, not a part, and stays the build while it is broken", () => {
    const { chosen, workspace, at, problem } = project({ "other.yml": "jobs: []\n" });
    expect(chosen()).toEqual(["kas/arm.yml"]);
    const offered = () => alternatives(workspace, { file: at("kas/arm.yml"), what: "build" });
    expect(offered().map(({ label, current, detail }) => [label, current, detail?.slice(0, 6)])).toEqual([
      ["kas/arm.yml", true, undefined],
      ["kas/base.yml", false, "A part"],
      ["kas/debug.yml", false, "A part"],
    ]);
    workspace.edit(at("kas/arm.yml"), `${KAS_FILES["kas/arm.yml"]}dis`);
    expect(problem()).toMatch(/^kas\/arm\.yml:8: This is not valid YAML/);
    expect(offered()).toHaveLength(3);
    workspace.edit(at("kas/arm.yml"), undefined);
    expect(chosen()).toEqual(["kas/arm.yml"]);
  });

  test("the file of `kas menu` comes first", () => {
    expect(project({ ".config.yaml": ON_BASE }).chosen()).toEqual([".config.yaml"]);
  });

  test("a build directory comes first, unless kas wrote it from one of the files", () => {
    expect(project({ "build/conf/local.conf": "" }).chosen()).toBeUndefined();
    expect(project({ ...WRITTEN, "kas/x86.yml": ON_BASE }).chosen()).toEqual(["kas/x86.yml"]);
    // It may have been any of them, joined.
    expect(project(WRITTEN).chosen()).toBeUndefined();
  });

  test("files that are not checked out are passed over, with the reason", () => {
    const { workspace } = project({ "kas/base.yml": KAS_FILES["kas/base.yml"].replace("path: meta-core", "path: x") });
    expect(workspace.layout).toMatchObject({
      kind: "made-up",
      passedOver: expect.stringContaining("core is not checked out"),
    });
  });
});

describe("mistakes", () => {
  test.each([
    [
      `${ON_BASE}repos:\n  meta-x:\n    url: u\n  y:\n    url: u\n`,
      /^a\.yml:6: The repository meta-x is not checked out at meta-x \(nor is y\)\. Run `kas checkout a\.yml`/,
    ],
    [
      `${HEADER}  includes:\n  - {repo: far, file: x.yml}\nrepos:\n  far: {url: u}\n`,
      /^a\.yml:6: The repository far is not checked out/,
    ],
    [`${HEADER}  includes:\n  - {repo: far, file: x.yml}\n`, /^a\.yml:4: No entry of `repos` is named far/],
    [`${HEADER}  includes:\n  - gone.yml\n`, /^a\.yml:4: Cannot find the include gone\.yml/],
    [`${HEADER}  includes: [a.yml]\n`, /^a\.yml:3: The includes go round in a circle: a\.yml -> a\.yml/],
    [`${HEADER}machines: x\n`, /^a\.yml:3: kas has no key `machines` here\. Did you mean `machine`\?/],
    [`${HEADER}env:\n  JOBS: 4\n`, /^a\.yml:4: `JOBS` must be text: put it in quotes/],
    [`${HEADER}repos: [a]\n`, /^a\.yml:3: `repos` must be a mapping/],
    [`${HEADER}\tmachine: x\n`, /^a\.yml:3: This is not valid YAML/],
    [`${HEADER}env: &a\n  x: *a\n`, /^a\.yml:4: This nests or repeats too much/],
    ["header:\n  version: 99\n", /^a\.yml:2: `version` must be a whole number from 1 to 23/],
    ['header:\n  version: "14"\n', /^a\.yml:2: `version` must be .*, without quotes/],
    [`${HEADER}machine:\u00a0x\n`, /^a\.yml:3: This looks like a space but is U\+00A0/],
    ["header:\n\u3000version: 14\n", /^a\.yml:2: This looks like a space but is U\+3000/],
    [`\`\`\`yaml\n${HEADER}\`\`\`\n`, /^a\.yml:1: .* remove the Markdown fences/],
    ["", /^a\.yml:1: This is no kas file/],
  ])("%j is refused at its line", (text, message) => {
    const { problem, workspace, at } = project({ "a.yml": text }, "a.yml");
    expect(problem()).toMatch(message);
    expect(setupFindings(workspace)).toMatchObject([{ file: at("a.yml"), code: "kas-error" }]);
  });

  test("a checkout is noticed", () => {
    const { problem, write, workspace } = project(
      { "a.yml": `${ON_BASE}repos:\n  late: {url: u, layers: {}}\n` },
      "a.yml",
    );
    expect(problem()).toContain("late is not checked out");
    write("late/README", "");
    expect(workspace.refresh()).not.toEqual([]);
    expect(problem()).toBe("");
  });
});
