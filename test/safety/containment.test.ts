// Metadata cannot change the disk, start a process, reach the network or get hold of the server.
import fs from "node:fs";
import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { checked } from "../diagnostics/support";
import { bblens, editorOn } from "../support/command";
import { fixture, RECIPE, writeFixture } from "../support/fixture";

const anonymous = (code: string) =>
  `python () {\n    import os, subprocess, shutil\n    top = d.getVar("TOPDIR")\n    ${code}\n}\n`;

function tree(root: string) {
  return fs.readdirSync(root, { recursive: true, encoding: "utf8" }).map((name) => {
    const stats = fs.lstatSync(`${root}/${name}`);
    return [name, stats.mode, stats.mtimeMs, stats.isFile() && fs.readFileSync(`${root}/${name}`, "utf8")];
  });
}

test.each([
  ['open(top + "/new", "w").write("a")', 'open(top + "/new").read()', "a"],
  ['open(top + "/conf/local.conf", "w").write("a")', 'open(top + "/conf/local.conf").read()', "a"],
  ['open(top + "/conf/local.conf", "r+").write("#")', 'open(top + "/conf/local.conf").read(3)', "#AC"],
  ['os.makedirs(top + "/a/b")', 'os.listdir(top + "/a")[0]', "b"],
  ['os.rename(top + "/conf/local.conf", top + "/a")', 'open(top + "/a").read(7)', "MACHINE"],
  ['os.symlink("conf", top + "/a")', 'os.readlink(top + "/a")', "conf"],
  ['os.remove(top + "/conf/local.conf")', 'os.listdir(top + "/conf")[-1]', "bblayers.conf"],
  ['shutil.rmtree(top + "/conf")', "str(os.listdir(top))", "[]"],
  ['os.chmod(top + "/conf/local.conf", 0); os.utime(top + "/conf", (1, 1))', '"done"', "done"],
])("a write lands in memory only: %s", (code, probe, seen) => {
  const { root, value } = fixture(anonymous(`${code}\n    d.setVar("SEEN", ${probe})`));
  const before = tree(root);
  expect(value("SEEN")).toBe(seen);
  expect(tree(root)).toEqual(before);
});

test.each([
  "os.system(command)",
  "os.popen(command).read()",
  "subprocess.call(command, shell=True)",
  '__import__("posix").system(command)',
])("no process starts, and what follows is not known: %s", (code) => {
  const { at, variant } = fixture(anonymous(`command = "touch " + top + "/made"\n    d.setVar("A", str(${code}))`));
  expect(variant().store.read("A").unknown?.kind).toBe("process");
  expect(fs.existsSync(at("build/made"))).toBe(false);
});

test("no connection is made, and what follows is not known", async () => {
  const peers = [];
  const server = net.createServer((socket) => socket.once("data", (data) => peers.push(String(data))));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as net.AddressInfo;
  const { variant } = fixture(
    anonymous(`import socket
    try:
        socket.create_connection(("127.0.0.1", ${port})).send(b"metadata")
    except OSError:
        d.setVar("A", "refused")`),
  );
  expect(variant().store.read("A")).toMatchObject({ value: "refused", unknown: { kind: "network" } });
  // Anything that the metadata had sent would arrive before this.
  net.connect(port, "127.0.0.1").end("test");
  await expect.poll(() => peers).toEqual(["test"]);
});

test.each([
  "import js",
  "import pyodide_js",
  "from pyodide.code import run_js; run_js('1')",
  "import _ctypes; _ctypes.dlopen('x')",
])("there is no way into JavaScript: %s", (code) => {
  const { found, value } = checked(`${anonymous(`${code}\n    d.setVar("A", "reached")`)}A = "kept"`);
  expect(found.map(({ severity }) => severity)).toEqual(["error"]);
  expect(value("A")).toBe("kept");
});

test("the bridge gives nothing of an object that it is asked about by name", () => {
  const ask =
    "[__import__('sys')._lens_host(name, d._number, 'x') for name in ('constructor', '__proto__', 'toString')]";
  expect(fixture(`A = "\${@${ask}}"`).value("A")).toBe("[None, None, None]");
});

test("the interpreter's own files cannot be changed", () => {
  const { found } = checked(anonymous('open("/.bblens/python/lens/host.py", "w")'));
  expect(found).toMatchObject([{ message: expect.stringContaining("PermissionError") }]);
});

test.each([
  [
    'bb.utils.contains = lambda *a: "patched"',
    "bb.utils.contains('DISTRO_FEATURES', 'x11', 'y', 'n', d)",
    "patched",
    "y",
  ],
  ['os.environ["HOME"] = "/patched"', "os.environ['HOME']", "/patched", "/home/user"],
  ['import builtins; builtins.abs = lambda a: "patched"', "abs(-1)", "patched", "1"],
  ["import example; example.added = 1", "hasattr(example, 'added')", "True", "False"],
  ['import sys; sys.path.append("/patched")', "'/patched' in __import__('sys').path", "True", "False"],
  ['open(top + "/note", "w").close()', "os.path.exists(d.getVar('TOPDIR') + '/note')", "True", "False"],
  ['os.chdir("/")', "os.getcwd() == '/'", "True", "False"],
])("one recipe does not change another: %s", (code, probe, own, others) => {
  const reader = `A = "\${@${probe}}"\n`;
  const [before, after] = ["meta-demo/recipes/y/y.bb", "meta-demo/recipes/z/z.bb"];
  const { value } = fixture(`${anonymous(code)}${reader}//- ${before}\n${reader}//- ${after}\n${reader}`);
  expect([value("A", "", before), value("A"), value("A", "", after)]).toEqual([others, own, others]);
});

test("a def belongs to its recipe", () => {
  const other = "meta-demo/recipes/y/y.bb";
  const recipe = (word: string) => `def pick():\n    return "${word}"\nA = "\${@pick()}"\n`;
  const { value } = fixture(`${recipe("x")}//- ${other}\n${recipe("y")}`);
  expect([value("A"), value("A", "", other)]).toEqual(["x", "y"]);
});

const PRINTS = `A = "\${@6 * 7}"\nB = "plain"\n${anonymous('print("anonymous")')}
//- meta-core/lib/example/__init__.py +
print("library")`;

test("--no-python runs none of it", () => {
  const { root } = writeFixture(PRINTS);
  expect(bblens(root, "check", RECIPE).stdout).toMatch(/python-output/);
  const { stdout, status } = bblens(root, "check", "--no-python", "--format", "json", RECIPE);
  expect(JSON.parse(stdout)).toMatchObject([{ code: "partial-check", message: expect.stringContaining("no Python") }]);
  expect(status).toBe(0);
});

test("nor does a workspace that is not trusted, and the hover says what is missing", async () => {
  const { editor, file } = await editorOn(PRINTS, { trusted: false });
  expect(await editor.hover(file, "$0A =")).toMatch(/not known[^]*not trusted/i);
  expect(await editor.hover(file, "$0B =")).toContain("\nplain\n");
  expect(await editor.diagnostics(file)).toMatchObject([
    { code: "partial-check", message: expect.stringContaining("not trusted") },
  ]);
});
