// The commands, and the editor's request, in the built product.
import fs from "node:fs";
import { expect, test } from "vitest";
import { bblens, editorOn } from "../support/command";
import { RECIPE, writeFixture } from "../support/fixture";
import { commitAll, git } from "./support";

const TEXT = 'A = "1"\ndo_install() {\n    echo ${A} ${B}\n}\n';
const rows = (text: string) => text.split("\n").flatMap((line) => (line ? JSON.parse(line) : []));

test("--since reads a revision without a change to the work tree, and runs nothing that git's config names", () => {
  const { root, at, write } = writeFixture(TEXT);
  const layer = at("meta-demo");
  expect(bblens(root, "rebuilds", "--since", "HEAD", "x")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("No git repository of the layers has a revision HEAD"),
  });
  write("meta-demo/.gitattributes", "* filter=mark diff=mark\n");
  commitAll(layer);
  write(RECIPE, TEXT.replace("1", "2"));
  commitAll(layer);
  for (const key of ["core.fsmonitor", "core.pager", "filter.mark.clean", "filter.mark.smudge", "diff.mark.textconv"])
    git(layer, "config", key, `touch ${at("ran")}; cat`);
  write(RECIPE, TEXT.replace("1", "3"));
  const index = fs.readFileSync(`${layer}/.git/index`);

  const { stdout, stderr } = bblens(root, "rebuilds", "--json", "-j1", "--since", "HEAD~", "x");
  expect(rows(stdout)).toMatchObject([
    { recipe: "x", task: "do_install", changes: [{ name: "A", old: "1", new: "3", file: at(RECIPE), line: 1 }] },
    { recipe: "x", task: "do_build", changes: [], after: ["x.do_install"] },
  ]);
  expect(stderr).toMatch(/Compared with meta-demo at \w{10}\. Taken as they are now: meta-core\./);
  expect([fs.existsSync(at("ran")), fs.readFileSync(`${layer}/.git/index`).equals(index)]).toEqual([false, true]);
  expect(fs.readFileSync(at(RECIPE), "utf8")).toContain('"3"');

  expect(bblens(root, "rebuilds", "--since=--output=x", "x").stderr).toContain("--since takes one revision");
  const [first] = rows(bblens(root, "signatures", "--json", "x").stdout);
  expect(first).toEqual({ recipe: "x", task: "do_fetch", basehash: expect.any(String), taskhash: expect.any(String) });
});

test("the editor counts unsaved and uncommitted changes, until they are committed", async () => {
  const { root, at, write, editor, file } = await editorOn(TEXT);
  commitAll(at("meta-demo"));
  const count = (target?: string) =>
    editor.request("bitbakeLens/rebuilds", { uri: editor.uri(file), target, rescan: true });
  const labels = async () => (await count("x")).causes.filter(({ kind }) => kind === "cause").map(({ label }) => label);
  expect(await count("x")).toMatchObject({ state: "unchanged" });

  await editor.edit(file, TEXT.replace("1", "2"));
  expect(await count()).toMatchObject({ state: "uncounted" });
  expect(await count("y")).toMatchObject({ state: "failed", message: expect.stringContaining("Nothing provides y") });
  // An edit while it counts starts it again, so the answer is never that of an older text.
  const counting = count("x");
  await editor.edit(file, `# Moved.\n${TEXT.replace("1", "3")}`);
  expect(await counting).toMatchObject({ state: "counted", tasks: 2, recipes: 1 });
  expect((await counting).causes[0]).toMatchObject({ target: { file: editor.uri(file), line: 2 } });

  write(RECIPE, editor.text(file));
  expect(await labels()).toEqual(["x_1.0.bb:2"]);

  // Git does not have local.conf, so there only what is unsaved counts.
  const local = `${root}/build/conf/local.conf`;
  await editor.open(local);
  await editor.edit(local, `B = "b"\n${editor.text(local)}`);
  expect((await labels()).sort()).toEqual(["local.conf:1", "x_1.0.bb:2"]);
  fs.writeFileSync(local, editor.text(local));
  expect(await labels()).toEqual(["x_1.0.bb:2"]);

  commitAll(at("meta-demo"));
  expect(await count("x")).toMatchObject({ state: "unchanged" });
  await editor.edit(local, `# Only a comment.\n${editor.text(local)}`);
  expect(await count("x")).toMatchObject({ state: "comments", tasks: 0 });
}, 120_000);
