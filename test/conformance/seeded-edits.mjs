// Edits a copy of the core layer, and compares what `bblens rebuilds` names with the hashes that real BitBake changes.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { choosePython, runCommand } from "../bench/bitbake.mjs";
import { bblens, idOf, jsonRows, readStamps } from "./signatures.mjs";
import { writeFiles } from "./small-build.mjs";

/** A small target, in a build with only the recipes that it can need, keeps each run of BitBake to seconds. */
const TARGET = "file-replacement-native";
const RECIPES =
  "autoconf automake bzip2 file gettext-minimal-native gnu-config libtool-native lzlib m4-native texinfo-dummy-native xz " +
  "zlib zstd quilt-native pkgconf pkgconfig lz4 patch";

/** The file, a text in it or "" for its end, and what takes that text's place. The edited line is that of `$0`. */
const EDITS = [
  ["a recipe's variable", "zlib.bb", 'CFLAGS += "', '$0CFLAGS += "-DSEEDED '],
  ["a line in a recipe's function", "zlib.bb", "\toe_runmake shared\n", "\toe_runmake shared\n$0\techo built\n"],
  ["a comment in a recipe", "zlib.bb", "\ninherit ptest", "\n$0# Seeded.\ninherit ptest"],
  ["a comment in a function", "file.bb", "\toe_runmake check", "$0\t# Seeded.\n\toe_runmake check"],
  ["an option of PACKAGECONFIG dropped", "file.bb", ' zstdlib lzlib"', '$0 zstdlib"'],
  ["an option's switch", "file.bb", "--enable-zlib,", "$0--enable-zlib=yes,"],
  ["a new dependency", "zlib.bb", "", '$0DEPENDS += "lz4-native"\n'],
  ["a revision", "file.bb", /(?<=SRCREV = ")\w{8}/, "$001234567"],
  ["a line taken out", "zlib.bb", /LDFLAGS:append = .*\n|CFLAGS \+= .*\n/, "$0"],
  ["a variable that no task reads", "zlib.bb", "", '$0SEEDED_NOTE = "none"\n'],
  ["a local file", "meta/recipes-core/zlib/zlib/run-ptest", "", "$0echo done\n"],
  ["a new bbappend", "mine/recipes/xz_%.bbappend", "", '$0EXTRA_OECONF:append = " --disable-doc"\n'],
  ["a bbappend's function", "mine/recipes/xz_%.bbappend", "", "$0do_install:append() {\n    echo installed\n}\n", 1],
  ["a bbappend's new file", "mine/recipes/zlib_%.bbappend", "", '$0SRC_URI += "file://notes.txt"\n'],
  [
    "a bbappend's new task",
    "mine/recipes/zlib_%.bbappend",
    "",
    "$0addtask report after do_compile before do_install\n",
  ],
  [
    "a class's function",
    "meta/classes*/autotools.bbclass",
    "oe_runconf () {\n",
    "oe_runconf () {\n$0\tbbnote seeded\n",
  ],
  ["a comment in a class", "meta/classes*/base.bbclass", "\naddtask fetch", "\n$0# Seeded.\naddtask fetch"],
  ["a class inherited", "mine/recipes/xz_%.bbappend", "", "$0inherit seeded\n"],
  ["local.conf, for all", "build/conf/local.conf", "", '$0BUILD_CFLAGS:append = " -g1"\n'],
  ["local.conf, for one recipe", "build/conf/local.conf", "", '$0PACKAGECONFIG:remove:pn-file-native = "zlib"\n'],
];

/** Any other edit that changes no hash has missed the target's graph, and proves nothing. */
const QUIET = ["a comment in a recipe", "a comment in a class", "a variable that no task reads"];

/** Each edit is made on top of the last. True if all agree in every way of asking. */
export function compareEdits(buildDir, bitbake, scratch) {
  const root = path.join(scratch, "edits");
  const build = smallCopy(buildDir, bitbake, root);
  const git = (...words) => execFileSync("git", ["-C", root, "-c", "user.name=x", "-c", "user.email=x@x", ...words]);
  const stamps = path.join(build, "tmp/stamps");
  const record = () => {
    git("add", "--all");
    git("commit", "--quiet", "--message", "Edit");
    runCommand(build, bitbake, ["-S", "none", TARGET]);
    return readStamps(stamps);
  };
  choosePython(bitbake);
  git("init", "--quiet");
  let before = record();
  if (before.size === 0) throw new Error(`BitBake left no stamps for ${TARGET} in ${stamps}.`);
  let agreed = 0;
  console.log(`Seeded edits, for ${TARGET} (${before.size} tasks):`);
  for (const [title, ...edit] of EDITS) {
    const { file, line } = applyEdit(root, ...edit);
    const ask = (...flags) => jsonRows(bblens(build, "rebuilds", "--json", ...flags, TARGET));
    const answers = { stamps: ask(), "--since": ask("--since", "HEAD") };
    // Once the edit is committed, git no longer tells which lines differ from the stamps' time.
    git("add", "--all");
    git("commit", "--quiet", "--message", "Edit");
    answers["stamps alone"] = ask();
    git("reset", "--quiet", "--soft", "HEAD~");
    const after = record();
    const expected = [...after.keys()].filter((id) => after.get(id).taskhash !== before.get(id)?.taskhash);
    const faults = Object.entries(answers).flatMap(([how, rows]) =>
      faultsOf(rows, expected, file, line).map((fault) => `\n    ${how}: ${fault}`),
    );
    if (expected.length === 0 && !QUIET.includes(title)) faults.push("\n    BitBake changed no hash");
    console.log(`  ${title}: ${expected.length} tasks, ${faults.length > 0 ? "DIFFERS" : "agrees"}${faults.join("")}`);
    if (faults.length === 0) agreed++;
    before = after;
  }
  console.log(`  ${agreed} of ${EDITS.length} agree.\n`);
  return agreed === EDITS.length;
}

function faultsOf(rows, expected, file, line) {
  const named = rows.map(idOf);
  const odd = [...named.filter((id) => !expected.includes(id)), ...expected.filter((id) => !named.includes(id))];
  const astray = rows
    .flatMap(({ changes }) => changes)
    .filter((change) => change.file !== file || change.line !== line);
  const blamed = new Set(
    astray.map((change) => `${change.name} at ${path.basename(change.file ?? "")}:${change.line}`),
  );
  return [
    ...(odd.length > 0 ? [`only one side has ${odd.slice(0, 5).join(" ")}`] : []),
    ...(blamed.size > 0 ? [`line ${line} was edited, but it names ${[...blamed].slice(0, 3).join(", ")}`] : []),
  ];
}

function applyEdit(root, name, old, replacement, linesBelow = 0) {
  const pattern = name.endsWith(".bb") ? `meta/recipes-*/*/${name.replace(".bb", "_*.bb")}` : name;
  const file = execFileSync("sh", ["-c", `echo ${pattern}`], { cwd: root, encoding: "utf8" }).trim();
  const at = path.join(root, file);
  const text = fs.existsSync(at) ? fs.readFileSync(at, "utf8") : "";
  const found = typeof old === "string" ? old : old.exec(text)?.[0];
  const start = old === "" ? text.length : typeof old === "string" ? text.indexOf(old) : text.search(old);
  if (start < 0) throw new Error(`${file} does not hold ${old}. The seeded edits are written for wrynose.`);
  const [head, tail] = replacement.split("$0");
  writeFiles(root, { [file]: text.slice(0, start) + head + tail + text.slice(start + found.length) });
  return { file: at, line: (text.slice(0, start) + head).split("\n").length + linesBelow };
}

function smallCopy(buildDir, bitbake, root) {
  const core = path.join(bblens(buildDir, "getvar", "--value", "COREBASE").trim(), "meta");
  fs.cpSync(core, path.join(root, "meta"), { recursive: true });
  fs.symlinkSync(bitbake, path.join(root, "bitbake"));
  fs.symlinkSync(path.join(core, "../scripts"), path.join(root, "scripts"));
  const kept = RECIPES.replaceAll(" ", "|");
  writeFiles(root, {
    ".gitignore": "/build/*\n!/build/conf\n__pycache__\n",
    "build/conf/sanity.conf": "",
    "build/conf/bblayers.conf": `BBPATH = "\${TOPDIR}"\nBBLAYERS = "${root}/meta ${root}/mine"\n`,
    "build/conf/local.conf": [
      'MACHINE = "qemux86-64"',
      'BB_NO_NETWORK = "1"',
      'BB_SIGNATURE_HANDLER = "OEBasicHash"',
      'BB_HASHSERVE = ""',
      `BBMASK = "/(?!(${kept})[_.])[^/]*\\.bb$"\n`,
    ].join("\n"),
    "mine/conf/layer.conf": [
      'BBPATH .= ":${LAYERDIR}"',
      'BBFILES += "${LAYERDIR}/recipes/*.bbappend"',
      'BBFILE_COLLECTIONS += "mine"',
      'BBFILE_PATTERN_mine = "^${LAYERDIR}/"',
      `LAYERSERIES_COMPAT_mine = "${bblens(buildDir, "getvar", "--value", "LAYERSERIES_CORENAMES").trim()}"\n`,
    ].join("\n"),
    "mine/classes/seeded.bbclass": 'EXTRA_OEMAKE:append = " SEEDED=1"\n',
    "mine/recipes/zlib_%.bbappend": 'FILESEXTRAPATHS:prepend := "${THISDIR}/files:"\n\ndo_report() {\n    :\n}\n',
    "mine/recipes/files/notes.txt": "Notes\n",
  });
  return path.join(root, "build");
}
