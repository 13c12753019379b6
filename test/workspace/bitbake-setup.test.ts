// What bitbake-setup lays out, and its configuration fragments.
import fs from "node:fs";
import { expect, test } from "vitest";
import { configurationFindings } from "../../server/src/diagnostics/check";
import { completion } from "../../server/src/ide/completion/completion";
import { definition } from "../../server/src/ide/definition";
import { hover } from "../../server/src/ide/hover/hover";
import { status } from "../../server/src/ide/status";
import { EXAMPLE, fixture } from "../support/fixture";
import { asRead } from "../support/markdown.mjs";
import { asFixture, FRAGMENT_FILES } from "../support/setups";

test("a machine and a distro that are tried win over their fragments, with no error", () => {
  const { workspace } = fixture(asFixture(FRAGMENT_FILES), { machine: "demoarm", distro: "fancy" });
  const { store } = workspace.build().configuration();
  const names = ["MACHINE", "TARGET_ARCH", "DISTRO", "INIT", "CHECKS"];
  expect(names.map((name) => store.text(name))).toEqual(["demoarm", "arm", "fancy", "systemd", "1"]);
  expect(store.text("OE_FRAGMENTS")).toBe(" machine/demoarm distro/fancy demo/debug/checks");
  expect(configurationFindings(workspace)).toEqual([]);
});

test("a fragment has a definition, a hover and completion", () => {
  const { workspace, at } = fixture(asFixture(FRAGMENT_FILES));
  const file = at("build/conf/local.conf");
  const on = (word: string) => ({ file, position: { line: 1, column: workspace.source(file).text.indexOf(word) + 2 } });
  expect(["demo/debug", "machine/", "distro/"].map((word) => definition(workspace, on(word))[0].file)).toEqual(
    [
      "meta-demo/conf/fragments/debug/checks.conf",
      "meta-core/conf/machine/demo64.conf",
      "meta-core/conf/distro/plain.conf",
    ].map(at),
  );
  const read = (word: string) => asRead(hover(workspace, on(word))!.markdown);
  expect(read("demo/debug")).toMatch(
    /checks\.conf\s+Runs more checks\s+They are slow, but thorough\.\s+It sets\s+- CHECKS = "1"/,
  );
  expect(read("machine/")).toContain('sets MACHINE = "demo64"');
  expect(completion(workspace, on("machine/"))!.suggestions).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ label: "demo/small", detail: "Saves space" }),
      expect.objectContaining({ label: "machine/demoarm" }),
      expect.objectContaining({ label: "distro/fancy" }),
    ]),
  );
});

test.each([".", "bitbake-builds", "bitbake-builds/demo/layers", "bitbake-builds/demo/build/conf", "meta-demo"])(
  "its build is found from %s, with the environment of init-build-env",
  (open) => {
    const setup = "bitbake-builds/demo";
    const environment = { PATH: "/bin", EXTRA: "passed", OTHER: "held back" };
    const { workspace, at, write } = fixture("//- bitbake-builds/site.conf\n", {
      bare: true,
      open,
      environment,
      pythonOff: "off",
    });
    const [core, demo] = [`${setup}/layers/meta-core`, `${setup}/layers/meta-demo`];
    fs.cpSync(`${EXAMPLE}/meta-core`, at(core), { recursive: true });
    fs.cpSync(`${EXAMPLE}/meta-demo`, at("meta-demo"), { recursive: true });
    fs.symlinkSync(at("meta-demo"), at(demo));
    write(`${core}/scripts/oe-buildenv-internal`, 'BBPATH=$BUILDDIR\nBB_ENV_PASSTHROUGH_ADDITIONS_OE="MACHINE"\n');
    write(`${setup}/build/conf/bblayers.conf`, `BBLAYERS ?= "${at(core)} ${at(demo)}"\n`);
    write(`${setup}/build/conf/local.conf`, 'MACHINE = "demoarm"\n');
    write(`${setup}/build/init-build-env`, `export BB_ENV_PASSTHROUGH_ADDITIONS=" \\\nEXTRA"\n\ncd ${at(core)}\n`);

    const file = at("meta-demo/conf/layer.conf");
    expect(status(workspace, { file })).toMatchObject({ buildName: "demo", machine: { value: "demoarm" } });
    const { store } = workspace.build().configuration();
    expect(["BBPATH", "EXTRA", "OTHER"].map((name) => store.text(name))).toEqual([
      [`${setup}/build`, core, demo].map(at).join(":"),
      "passed",
      "",
    ]);
  },
);
