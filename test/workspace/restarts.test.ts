// Whatever happens to the files and to the caches between two runs, the answer is that of a run without caches.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { outcomeCache } from "../../server/src/diagnostics/outcome-cache";
import { distPath } from "../../server/src/host/assets";
import { filesMentioning, prepareMentions } from "../../server/src/workspace/mentions";
import { Workspace } from "../../server/src/workspace/workspace";
import { finish } from "../diagnostics/support";
import { fixture, RECIPE, writeFixture } from "../support/fixture";
import { BBLENS } from "../support/lsp-client.mjs";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";
const FILES = `
  include x.inc
  inherit greeting
  DEPENDS = "extra"
  A = "\${@1 / example.DIVISOR} \${@1 / bb.DIVISOR}"
  B = "\${@1 / len(open(d.getVar('THISDIR') + '/notes').read().strip())}"
  GREETINGS = "x"
  do_install() {
      echo \${A} \${B} \${GREETING} \${FROM_ELSEWHERE}
  }
  //- meta-demo/recipes/x/notes
  a
  //- meta-core/lib/example/__init__.py +
  DIVISOR = 1`;

/** Each is made and then, at its next turn, taken back. All but the added files keep their size and their time. */
const CHANGES: [file: string, from: string | undefined, to: string][] = [
  [RECIPE, "inherit greeting", "inherit greetinx"],
  ["meta-demo/recipes/x/x.inc", undefined, "C = unquoted\n"],
  ["meta-demo/recipes/x/x_%.bbappend", undefined, 'DEPENDS += "absent"\n'],
  ["meta-demo/recipes/extra/extra_1.bb", undefined, 'LICENSE = "MIT"\n'],
  ["meta-demo/recipes/x/notes", "a", " "],
  ["meta-demo/recipes/hello/hello.inc", 'SUMMARY = "Says hello"', 'SUMMARY="${GREETINGS}"'],
  ["meta-core/classes/greeting.bbclass", "def shout", "def 5hout"],
  ["meta-core/lib/example/__init__.py", "DIVISOR = 1", "DIVISOR = 0"],
  ["bitbake/lib/bb/__init__.py", "DIVISOR = 1", "DIVISOR = 0"],
  ["build/conf/local.conf", '"demo64"', "'demo64 "],
];
const MISHAPS = ["none", "none", "two at once", "full disk", "cut short"];

test("random changes, with restarts and mishaps between them", { timeout: 900_000 }, async () => {
  const { root, at, write } = writeFixture(FILES);
  fs.cpSync(distPath("assets/stand-in/lib"), at("bitbake/lib"), { recursive: true });
  fs.appendFileSync(at("bitbake/lib/bb/__init__.py"), "DIVISOR = 1\n");
  const [cache, none] = [at("../cache"), at("../none")];
  fs.writeFileSync(none, "a file, so that no cache can be made");
  const run = async (words: string[], folder: string, before = "true") => {
    const parameters = ["-c", `${before}; exec "$@"`, "sh", process.execPath, BBLENS, ...words];
    const how = { cwd: root, env: { ...process.env, BBLENS_CACHE_DIR: folder } };
    const { stdout, stderr, code } = await promisify(execFile)("sh", parameters, how).catch((failed) => failed);
    return { stdout, stderr, code };
  };

  const made = new Set<number>();
  const answers = new Set<string>();
  const order = fc.sample(fc.shuffledSubarray([...CHANGES.keys()], { minLength: CHANGES.length }), {
    seed: 3,
    numRuns: 1,
  })[0];
  for (const [step, index] of order.flatMap((each) => [each, each]).entries()) {
    const [file, from, to] = CHANGES[index];
    const undo = made.delete(index) || !made.add(index);
    if (from === undefined && undo) fs.rmSync(at(file));
    else if (from === undefined) write(file, to);
    else {
      const text = fs.readFileSync(at(file), "utf8");
      expect(text).toContain(undo ? to : from);
      write(file, undo ? text.replace(to, () => from) : text.replace(from, () => to));
      fs.utimesSync(at(file), 1, 1);
    }

    const mishap = undo ? MISHAPS[step % MISHAPS.length] : "none";
    for (const name of mishap === "cut short" ? fs.readdirSync(cache) : [])
      fs.truncateSync(`${cache}/${name}`, fs.statSync(`${cache}/${name}`).size >> 1);
    for (const words of [
      ["check", "--format", "json", "meta-demo", "meta-core/classes"],
      ...(step % 2 ? [] : [["signatures", "--json", "hello"]]),
    ]) {
      const runs = Array.from({ length: mishap === "two at once" ? 2 : 1 }, () =>
        run(words, cache, mishap === "full disk" ? "ulimit -f 1" : undefined),
      );
      const [fresh, ...cached] = await Promise.all([run(words, none), ...runs]);
      for (const answer of cached) expect(answer, `step ${step}: ${file}, ${mishap}, ${words[0]}`).toEqual(fresh);
      answers.add(fresh.stdout);
    }
  }
  expect(answers.size).toBeGreaterThanOrEqual(CHANGES.length);
  expect(fs.readdirSync(cache).map((name) => name.split("-")[0])).toEqual(
    expect.arrayContaining(["start", "findings", "facts"]),
  );
});

test("after an edit to one recipe, the findings of the others come from the cache", () => {
  const { workspace, root, at, write } = fixture('A = "1"');
  vi.stubEnv("BBLENS_CACHE_DIR", at("../cache"));
  onTestFinished(() => void vi.unstubAllEnvs());
  const files = [RECIPE, HELLO].map(at);
  const first = outcomeCache(workspace);
  first.save([first.checkConfiguration(), ...files.map((file) => finish(first.check({ file }, [])))]);

  const recalled = () => [
    ...outcomeCache(new Workspace(root, workspace.settings))
      .recall(
        files.map((file) => ({ file })),
        [],
      )
      .keys(),
  ];
  expect(recalled()).toEqual(files);
  write(RECIPE, 'A = "2"');
  expect(recalled()).toEqual([at(HELLO)]);
});

test("the cached answers on providers follow what other recipes offer", { timeout: 300_000 }, async () => {
  const users = Array.from({ length: 60 }, (_, n) => {
    const lines = `DEPENDS = "zlib virtual/name${n % 2}"\nUNREAD_NAME_${n} = "1"`;
    return `//- meta-demo/recipes/user${n}/user${n}_1.bb\n${lines}\n`;
  });
  const [maker, include] = ["meta-demo/recipes/maker/maker_1.bb", "meta-demo/recipes/maker/maker.inc"];
  const { root, at, write } = writeFixture(`${users.join("")}//- ${maker}\n\n//- ${include}\n`);
  fs.writeFileSync(at("../none"), "a file, so that no cache can be made");
  const run = async (folder: string) => {
    const how = { cwd: root, env: { ...process.env, BBLENS_CACHE_DIR: at(folder) } };
    const words = [BBLENS, "check", "-j", "1", "--format", "json", "meta-demo"];
    return (await promisify(execFile)(process.execPath, words, how).catch((failed) => failed)).stdout;
  };
  const steps: [file: string, text: string, missing: number][] = [
    [maker, 'require maker.inc\nPROVIDES = "virtual/name0"', 30],
    [maker, 'require maker.inc\n\nPROVIDES = "virtual/name0"\nDEPENDS = "absent"', 31],
    [maker, 'require maker.inc\n\nPROVIDES = "virtual/name0"\nA = "${UNREAD_NAME_7}"', 30],
    [include, 'python () {\n    d.appendVar("PROV" + "IDES", " virtual/name" + "1")\n}', 0],
    [include, "", 30],
    [maker, "require maker.inc", 60],
  ];
  for (const [file, text, missing] of steps) {
    write(file, `${text}\n`);
    const [fresh, cached] = await Promise.all([run("../none"), run("../cache")]);
    expect(cached, text).toBe(fresh);
    expect(JSON.parse(cached).filter(({ code }) => code === "missing-provider")).toHaveLength(missing);
  }
});

test("one pass finds the files that single searches do", () => {
  const words = [...Array.from({ length: 60 }, (_, n) => `WORD_${n}`), "zlib", "größe", "PN", "bb.utils"];
  const text = 'A = "WORD_1 WORD_12 größe"\n//- meta-demo/recipes/x/x.inc\nWORD_12 = "WORD_5"';
  const { workspace, root } = fixture(text);
  const other = new Workspace(root, workspace.settings);
  prepareMentions(other, words);
  const found = words.map((word) => filesMentioning(other, word));
  expect(found).toEqual(words.map((word) => filesMentioning(workspace, word)));
  expect(found[1]).toHaveLength(2);
});

test("a search follows files as they are opened, edited, closed and newly made", () => {
  const { workspace, root } = fixture('A = "a"\n//- meta-demo/recipes/x/x.inc\nB = "saved_word"');
  const [saved, unsaved] = ["x.inc", "y.inc"].map((name) => `${root}/meta-demo/recipes/x/${name}`);
  const holders = () => ["saved_word", "typed_word"].map((word) => filesMentioning(workspace, word));
  expect(holders()).toEqual([[saved], []]);
  workspace.edit(saved, 'B = "typed_word"');
  expect(holders()).toEqual([[], [saved]]);
  workspace.edit(saved, undefined);
  expect(holders()).toEqual([[saved], []]);
  workspace.edit(unsaved, 'B = "typed_word"');
  expect(holders()).toEqual([[saved], [unsaved]]);
  workspace.edit(unsaved, undefined);
  expect(holders()).toEqual([[saved], []]);
});
