// The client's decisions about paths: which files are BitBake's, and where a build setting points.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { resolveFolderSetting } from "../../client/src/folder-setting";
import { hasOnlyBareValues, isBitBakeFile } from "../../client/src/ownership";

const root = mkdtempSync(join(tmpdir(), "bblens-"));
for (const marker of ["meta/conf/layer.conf", "meta/build/conf/bblayers.conf"]) {
  mkdirSync(dirname(join(root, marker)), { recursive: true });
  writeFileSync(join(root, marker), "");
}
afterAll(() => rmSync(root, { recursive: true }));

test.each([
  ["meta/conf/machine/board.conf", true],
  ["meta/conf/distro/include/base.inc", true],
  ["meta/recipes/web/web.inc", true],
  ["meta/build/conf/multiconfig/arm.conf", true],
  ["meta/wic/common.wks.inc", false],
  ["meta/conf/notes.txt", false],
  ["meta/configs/app.conf", false],
  ["meta/recipes/web/files/nginx.conf", false],
  ["meta/recipes/web/files/conf/nginx.conf", false],
  ["meta/build/tmp/work/curl/Makefile.inc", false],
  ["site/conf/app.conf", false],
  ["site/header.inc", false],
])("%s is BitBake's: %s", (path, expected) => {
  expect(isBitBakeFile(join(root, path))).toBe(expected);
});

test.each([
  ["${workspaceFolder}/build", "/a/build"],
  ["${workspaceFolder:second}/build", "/b/build"],
  ["../build", "/build"],
  ["/c/build/", "/c/build"],
  ["~/build", join(homedir(), "build")],
  ["/${unknown}/build", "/${unknown}/build"],
])("the folder %s is %s", (written, expected) => {
  const folders = [
    { name: "first", path: "/a" },
    { name: "second", path: "/b" },
  ];
  expect(resolveFolderSetting(written, folders)).toBe(expected);
});

test.each([
  ["hash_dir = false\n", true],
  ['A = half\nB ?= "b"\n', false],
  ["# Empty so far.\n", false],
])("whether %j is another program's", (text, foreign) => {
  expect(hasOnlyBareValues(text)).toBe(foreign);
});
