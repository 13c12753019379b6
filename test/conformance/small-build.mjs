// A build with next to no metadata of its own, for asking a real BitBake about a few lines.
import fs from "node:fs";
import path from "node:path";

export const SMALL_BUILD = {
  "build/conf/bblayers.conf": 'BBPATH = "${TOPDIR}"\nBBLAYERS = "${TOPDIR}/../layer"\n',
  "layer/conf/layer.conf": [
    'BBPATH .= ":${LAYERDIR}"',
    'BBFILES += "${LAYERDIR}/recipes/*/*.bb ${LAYERDIR}/recipes/*/*.bbappend"',
    'BBFILE_COLLECTIONS += "small"',
    'BBFILE_PATTERN_small = "^${LAYERDIR}/"',
    'BBFILE_PRIORITY_small = "5"\n',
  ].join("\n"),
  "layer/conf/bitbake.conf": 'TMPDIR = "${TOPDIR}/tmp"\nCACHE = "${TMPDIR}/cache"\nPN = "x"\nOVERRIDES = ""\n',
  "layer/classes/base.bbclass": "addtask build\n",
};

export function writeFiles(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

/** Gives the build directory. */
export function writeSmallBuild(root, bitbake, files) {
  writeFiles(root, { ...SMALL_BUILD, ...files });
  if (bitbake) fs.symlinkSync(bitbake, path.join(root, "bitbake"));
  return path.join(root, "build");
}
