// Holds `bblens check` against the mistakes in cases/, each as a layer over a real release's core layer.
//
// A case starts with `### NAME RELEASE [error]` and a sentence on what really happens. Its files follow, each under
// `=== PATH`. It has a faulty and a mended twin, and the first column of a line, or a sign before a PATH, says in which
// the line stands:
//
//   (blank)  both          -  the faulty twin       +  the mended twin
//   !        the faulty twin, and it must get a finding there
//   *        both, and it must get a finding in the faulty twin
//
// Marked lines that touch are one place. Its finding must be a warning or an error, and an error if the heading says
// so. The mended twin must get neither. A folder `meta-*` gets a plain layer.conf unless it has one.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BBLENS } from "../conformance/real-bitbake.mjs";
import { release } from "../support/corpus";
import { writeFixture } from "../support/fixture";

const CASES = path.join(__dirname, "cases");
const LOCAL = 'MACHINE ?= "qemux86-64"\nBB_NO_NETWORK = "1"\nBB_SIGNATURE_HANDLER = "OEBasicHash"\nBB_HASHSERVE = ""\n';
const folders = new Map<string, string | undefined>();

describe.each(fs.readdirSync(CASES))("%s", (file) => {
  for (const body of fs.readFileSync(path.join(CASES, file), "utf8").split(/^### /m).slice(1)) {
    const [name, series, grave] = body.split("\n", 1)[0].split(" ");
    if (!folders.has(series)) folders.set(series, release(series));

    test.skipIf(!folders.get(series))(name, () => {
      if (/^[!*]/m.test(body)) {
        const { places, found } = check(body, series, " -!*");
        const lines = found.filter(({ severity }) => !grave || severity === grave).map((at) => `${at.file}:${at.line}`);
        expect(places.filter((place) => !place.some((line) => lines.includes(line)))).toEqual([]);
        expect(found.filter(({ severity, stage }) => severity === "error" && !stage)).toEqual([]);
      }
      expect(check(body, series, " +*").found).toEqual([]);
    });
  }
});

function check(body: string, series: string, signs: string) {
  const { root, at, write } = writeFixture("", { bare: true });
  const files: Record<string, string> = { "build/conf/local.conf": "" };
  const places: string[][] = [];
  for (const [, sign = " ", name, text] of body.matchAll(/^=== (?:([-+]) )?(\S+)\n((?:(?!=== ).*\n)*)/gm)) {
    if (!signs.includes(sign)) continue;
    const lines = text
      .replace(/\n+$/, "")
      .split("\n")
      .filter((line) => signs.includes(line[0] ?? " "));
    files[name] = lines.map((line) => `${line.slice(2)}\n`).join("");
    const column = lines.map((line) => line[0] ?? " ").join("");
    for (const { 0: run, index } of column.matchAll(/[!*]+/g))
      places.push([...run].map((_, below) => `${at(name)}:${index + below + 1}`));
  }
  const layers = [...new Set(Object.keys(files).flatMap((name) => /^meta-[^/]*/.exec(name)?.[0] ?? []))].sort();
  for (const layer of layers) files[`${layer}/conf/layer.conf`] ??= layerConf(layer.slice("meta-".length), series);
  const listed = [`${folders.get(series)}/openembedded-core/meta`, ...layers.map(at)].join(" ");
  files["build/conf/bblayers.conf"] = `LCONF_VERSION = "7"\nBBPATH = "\${TOPDIR}"\nBBLAYERS = "${listed}"\n`;
  files["build/conf/local.conf"] += LOCAL;
  for (const [name, text] of Object.entries(files)) write(name, text);

  const words = [BBLENS, "check", "--format", "json", "--build-dir", "build", "build/conf", ...layers];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd: root, encoding: "utf8" });
  expect(status, stderr).toBeLessThan(2);
  return { places, found: JSON.parse(stdout).filter(({ severity }) => ["error", "warning"].includes(severity)) };
}

function layerConf(name: string, series: string) {
  return `BBPATH .= ":\${LAYERDIR}"
BBFILES += "\${LAYERDIR}/recipes/*/*.bb \${LAYERDIR}/recipes/*/*.bbappend"
BBFILE_COLLECTIONS += "${name}"
BBFILE_PATTERN_${name} = "^\${LAYERDIR}/"
LAYERSERIES_COMPAT_${name} = "${series}"
`;
}
