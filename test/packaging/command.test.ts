// `bblens` does its main job outside the checkout, however it was installed.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, expect, test } from "vitest";
import { name, version } from "../../package.json";

const checkout = process.cwd();
let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "bblens-install-"));
});
afterEach(() => rmSync(folder, { recursive: true, force: true }));

function run(cwd: string, command: string, ...args: string[]) {
  const env = {
    ...process.env,
    // `npm run` points these at the checkout.
    npm_config_local_prefix: undefined,
    INIT_CWD: undefined,
    // The installation must succeed with no prebuilt native module and no compiler.
    npm_config_build_from_source: "true",
    CC: "false",
    CXX: "false",
  };
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

function expectToWork(source: string) {
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  expect(readdirSync(join(folder, "node_modules")).filter((entry) => !entry.startsWith("."))).toEqual([name]);

  cpSync("test/example", join(folder, "example"), { recursive: true });
  const bblens = join(folder, "node_modules/.bin/bblens");
  const build = join(folder, "example/build");
  expect(run(folder, bblens, "getvar", "--build-dir", build, "-r", "hello", "--value", "PN")).toBe("hello\n");
  expect(run(folder, bblens, "--help")).toContain("getvar");
}

test("from the tarball of npm pack", () => {
  run(checkout, "npm", "pack", "--pack-destination", folder);
  expectToWork(join(folder, `${name}-${version}.tgz`));
});

test("from a git URL, which gives the last commit", () => {
  expectToWork(`git+${pathToFileURL(checkout).href}`);
});
