// The command with kas files, and in a bare CI container.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { affordableJobs, tooLittleMemory } from "../../server/src/cli/memory";
import { CacheFile, cacheFolder } from "../../server/src/workspace/cache-files";
import { bblens } from "../support/command";
import { EXAMPLE, RECIPE, writeFixture } from "../support/fixture";
import { BBLENS } from "../support/lsp-client.mjs";
import { asFixture, KAS_FILES } from "../support/setups";

/** In `line`, `bblens` is the built command. */
function shell(cwd: string, line: string) {
  const script = `bblens() { "${process.execPath}" "${BBLENS}" "$@"; }; ${line}`;
  return spawnSync("bash", ["-c", script], { cwd, encoding: "utf8", timeout: 100_000 });
}

describe("--kas", () => {
  test("joins files, wins over a build directory, and leads to their lines", () => {
    const { root, at } = writeFixture(
      asFixture({ ...KAS_FILES, "bad.yml": "header: {version: 14}\nlocal_conf_header:\n  a: A = 1\n" }),
    );
    const { stdout } = bblens(
      at("meta-demo"),
      "getvar",
      "--kas",
      "../kas/arm.yml:../kas/debug.yml",
      "-r",
      "hello",
      "COLOUR",
    );
    expect(stdout).toContain(`${at("kas/debug.yml")}:5`);
    expect(stdout).toMatch(/^COLOUR="blue"$/m);
    const checked = bblens(root, "check", "--kas", "kas/arm.yml:bad.yml", "bad.yml");
    expect([checked.status, checked.stdout]).toEqual([1, expect.stringMatching(/bad\.yml:3:6.*syntax-error/)]);
  });

  test("names a file that does not exist", () => {
    expect(bblens(EXAMPLE, "getvar", "--kas", "gone.yml", "A")).toMatchObject({
      status: 2,
      stderr: `bblens: The kas file ${EXAMPLE}/gone.yml does not exist. Check the path.\n`,
    });
  });

  test("a project without kas files needs no YAML library", () => {
    const { root, at } = writeFixture(asFixture({ "package.json": "{}", "ci.yml": "jobs: []\n" }));
    fs.rmSync(at("build"), { recursive: true });
    const lean = (path: string) => !/yaml\.js$|\.map$|\/python$/.test(path);
    fs.cpSync(BBLENS.replace("/bblens.js", ""), at("dist"), { recursive: true, filter: lean });
    fs.symlinkSync(BBLENS.replace("bblens.js", "python"), at("dist/python"));
    expect(fs.readFileSync(at("dist/service.js"), "utf8")).not.toContain("node_modules/yaml/");
    const words = [at("dist/bblens.js"), "getvar", "--no-python", "--value", "MACHINE"];
    expect(spawnSync(process.execPath, words, { cwd: root, encoding: "utf8" }).stdout).toBe("demo64\n");
  });
});

test("getvar refuses a file that BitBake would not take for a recipe", () => {
  const { root } = writeFixture('//- meta-demo/recipes/x/x_1.0.BB\nA = "1"\n');
  for (const path of ["x_1.0.BB", "./x_1.0.BB"]) {
    const { status, stdout, stderr } = bblens(`${root}/meta-demo/recipes/x`, "getvar", "-r", path, "PN");
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(`BitBake would not take ${path}`)]);
  }
});

describe("in a container", () => {
  const ASK = "bblens getvar -r hello --value PN";
  const WORKS = { status: 0, stdout: "hello\n", stderr: "" };

  test("a user with no home has no caches", () => {
    for (const name of ["BBLENS_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"]) vi.stubEnv(name, "");
    const home = vi.spyOn(os, "homedir").mockImplementation(() => {
      throw new Error("uv_os_homedir returned ENOENT");
    });
    onTestFinished(() => void (vi.unstubAllEnvs(), home.mockRestore()));
    const cache = new CacheFile<number>("python", "key");
    cache.write(1);
    expect([cacheFolder(), cache.read()]).toEqual([undefined, undefined]);
  });

  const asStranger = ["unshare", "--user", "--map-user=54321"];
  test.skipIf(spawnSync("env", [...asStranger, "true"]).status !== 0)(
    "it works with no HOME and no passwd entry",
    () => {
      const words = [
        "-i",
        `PATH=${process.env.PATH}`,
        ...asStranger,
        process.execPath,
        BBLENS,
        ...ASK.split(" ").slice(1),
      ];
      expect(spawnSync("env", words, { cwd: EXAMPLE, encoding: "utf8" })).toMatchObject(WORKS);
    },
  );

  test("it works where the cache folder cannot be made", () => {
    expect(shell(EXAMPLE, `BBLENS_CACHE_DIR=/dev/null/cache ${ASK}`)).toMatchObject(WORKS);
  });

  test.skipIf(process.platform !== "linux")("it works under `ulimit -v`, or says that the memory is too little", () => {
    for (const kilobytes of [2_000_000, 8_000_000])
      expect(shell(EXAMPLE, `ulimit -v ${kilobytes}; ${ASK}`)).toMatchObject(WORKS);
    expect(shell(EXAMPLE, `ulimit -v 1200000; ${ASK}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^bblens: There is too little memory\. `ulimit -v` allows 1171 MB/),
    });
  });

  test("no more workers start than there is memory for", () => {
    expect(affordableJobs(undefined, { addresses: Infinity, memory: 600 })).toBe(1);
    expect(affordableJobs(8, { addresses: 4000, memory: Infinity })).toBe(2);
    expect(affordableJobs(8, { addresses: Infinity, memory: Infinity })).toBe(8);
    expect(tooLittleMemory({ addresses: Infinity, memory: 128 })).toContain("This container allows 128 MB");
  });

  test("a closed pipe leaves the exit status as it is", () => {
    const { root } = writeFixture("require gone.inc\n");
    const status = (words: string) => shell(root, `bblens ${words} 2>&1 | true; exit \${PIPESTATUS[0]}`).status;
    expect([`check ${RECIPE}`, `env ${RECIPE}`, "getvar NOT_SET", "getvar MACHINE"].map(status)).toEqual([1, 1, 1, 0]);
  });
});
