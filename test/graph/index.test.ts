// The recipe index: what its cache saves, the command, and its life in the editor.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { recipeIndex } from "../../server/src/workspace/index/recipe-index";
import { Workspace } from "../../server/src/workspace/workspace";
import { fixture, RECIPE, writeFixture } from "../support/fixture";
import { BBLENS, startEditor } from "../support/lsp-client.mjs";
import { CACHE, LOCAL, recipe } from "./support";

test("an entry is kept until something that it read changes in content", () => {
  const { workspace, write, at } = fixture(`
    include x.inc
    ${LOCAL}
    NOISE := "\${@os.path.exists('\${TMPDIR}/saved')}"
  `);
  const evaluated = (settings = {}) => {
    const fresh = new Workspace(workspace.root, { ...workspace.settings, ...settings });
    const names = [];
    fresh.onEvaluate = (what) => what !== "configuration" && names.push(path.basename(what).split("_")[0]);
    fresh.run(() => recipeIndex(fresh).summaries());
    return names.sort().join(" ");
  };
  const all = "hello sh x zlib";
  expect(evaluated()).toBe(all);
  write(RECIPE, fs.readFileSync(at(RECIPE)));
  write("build/tmp/saved", "");
  expect(evaluated({ environment: { ...workspace.settings.environment, PWD: "/a", EDITOR: "vi" } })).toBe("");
  write("meta-demo/recipes/x/x.inc", 'DEPENDS = "sh"\n');
  write("meta-demo/recipes/x/zlib_%.bbappend", "");
  expect(evaluated()).toBe("x zlib");
  expect(evaluated({ machine: "demoarm" })).toBe(all);
  fs.appendFileSync(at("meta-core/lib/example/__init__.py"), "# changed\n");
  expect(evaluated()).toBe(all);
  fs.appendFileSync(at("build/conf/local.conf"), 'A = "1"\n');
  expect(evaluated()).toBe(all);
  for (const name of fs.readdirSync(CACHE)) fs.truncateSync(path.join(CACHE, name), 50);
  expect(evaluated()).toBe(all);
});

test("bblens tasks prints the graph, DOT and the orders, from several workers", () => {
  const names = Array.from({ length: 30 }, (_, index) => `r${index}`);
  const { root } = writeFixture(
    `DEPENDS = "${names.join(" ")}"\n${names.map((name) => recipe(`${name}_1`)).join("\n")}\n`,
  );
  const run = (...words: string[]) =>
    spawnSync(process.execPath, [BBLENS, "tasks", "-j2", ...words], { cwd: root, encoding: "utf8" });
  const dot = run("--dot", "x").stdout;
  for (const name of names) expect(dot).toContain(`"x.do_configure" -> "${name}.do_install"\n`);
  expect(run("-c", "configure", "zlib").stdout).toBe("zlib.do_fetch:\nzlib.do_configure: zlib.do_fetch\n");
  const { stdout } = run("--order", "rm_work", "--build-jobs", "1", "x");
  expect(stdout).toMatch(/^x.do_build\n[^]*# Simulation of the completion order, with 1 job .*\n# a peak of 1 of 31 /);
  expect(run("zlip")).toMatchObject({ status: 2, stderr: "bblens: Nothing provides zlip. Did you mean zlib?\n" });
  expect(run("--no-python", "x")).toMatchObject({ status: 2, stderr: expect.stringContaining("not known") });
  expect(run("--dot", "--order", "speed", "x").status).toBe(2);
});

test("the editor indexes in the background with progress, follows the disk, and can be told not to", async () => {
  const { root, at, write } = writeFixture(`DEPENDS = "zlib libnew"\n${recipe("other_1")}\n`);
  const editor = await startEditor(root, { capabilities: { window: { workDoneProgress: true } } });
  onTestFinished(() => editor.close());
  const progress = [];
  editor.connection.onUnhandledProgress((step) => progress.push(step));
  const file = at(RECIPE);
  const warned = (wanted: boolean) =>
    editor.diagnostics(file, (found) => found.some(({ code }) => code === "missing-provider") === wanted);
  const hover = () => expect.poll(() => editor.hover(file, "libnew"), { timeout: 60_000 });
  await editor.open(file);
  await warned(true);
  const { token } = progress.find(({ value }) => value.title === "Indexing recipes");
  const steps = () => progress.filter((step) => step.token === token).map(({ value }) => value.message ?? value.kind);
  await expect.poll(() => steps().slice(-2), { timeout: 60_000 }).toEqual(["5 of 5", "end"]);

  write("meta-demo/recipes/more/other_1.bb", 'PROVIDES = "libnew"\n');
  await hover().toContain("/more/other_1.bb");
  await warned(false);
  write("meta-demo/recipes/new/libnew_2.bb", "");
  await hover().toContain("/new/libnew_2.bb");

  const settings = { bitbakeLens: { index: false } };
  await editor.connection.sendNotification("workspace/didChangeConfiguration", { settings });
  await hover().toContain("bitbakeLens.index is off");
});
