// Caches on the disk are disposable: a damaged or stale one is rebuilt.
import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { distPath } from "../../server/src/host/assets";
import { Interpreter } from "../../server/src/python/machine/interpreter";
import { emptyHost } from "../../server/src/python/machine/make-snapshot";
import { bblens } from "../support/command";
import { writeFixture } from "../support/fixture";

const LIBRARY = "meta-core/lib/example/__init__.py";

afterEach(() => void vi.unstubAllEnvs());

function cached() {
  const made = writeFixture(`A = "\${@example.WORD}"\n//- ${LIBRARY} +\nWORD = "old"`);
  const folder = made.at("../cache");
  vi.stubEnv("BBLENS_CACHE_DIR", folder);
  const value = () => bblens(made.root, "getvar", "-r", "x", "--value", "A").stdout;
  return { ...made, folder, value };
}

test("nothing is written into the user's tree", () => {
  const { root, folder, value } = cached();
  const before = fs.readdirSync(root, { recursive: true });
  expect(value()).toBe("old\n");
  expect(fs.readdirSync(root, { recursive: true })).toEqual(before);
  expect(fs.readdirSync(folder)).toEqual([expect.stringMatching(/^python-/)]);
});

test.each([
  ["cut short", (bytes: Buffer) => bytes.subarray(0, 100)],
  ["changed inside", (bytes: Buffer) => Buffer.from(bytes.toString("latin1").replaceAll("old", "odd"), "latin1")],
])("one that is %s is rebuilt", (_, damage) => {
  const { folder, value } = cached();
  value();
  const file = `${folder}/${fs.readdirSync(folder)[0]}`;
  const damaged = damage(fs.readFileSync(file));
  expect(damaged).not.toEqual(fs.readFileSync(file));
  fs.writeFileSync(file, damaged);
  expect(value()).toBe("old\n");
  expect(fs.readFileSync(file)).not.toEqual(damaged);
});

test("compiled code goes by content, not by size and time", () => {
  const { at, write, value } = cached();
  fs.utimesSync(at(LIBRARY), 1, 1);
  value();
  write(LIBRARY, fs.readFileSync(at(LIBRARY), "utf8").replace('"old"', '"new"'));
  fs.utimesSync(at(LIBRARY), 1, 1);
  expect(value()).toBe("new\n");
});

test("a cache folder that cannot be written does no harm", () => {
  const { folder, value } = cached();
  fs.writeFileSync(folder, "a file");
  expect(value()).toBe("old\n");
});

test("Python starts although its snapshot is damaged", () => {
  const { at, write } = writeFixture("", { bare: true });
  write("snapshot", fs.readFileSync(distPath("python", "snapshot")).fill(255, 2 ** 22, 2 ** 24));
  expect(new Interpreter(emptyHost(), at("snapshot")).call("hasFilter", "sort")).toBe(false);
});
