// Decides which .conf and .inc files are BitBake's: many other tools use the same two extensions.
import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** True for a .conf or .inc in the conf/ folder of a layer or a build, and for an .inc elsewhere in a layer. */
export function isBitBakeFile(path: string): boolean {
  // Wic's partition layouts are included under that ending too.
  if (!hasSharedExtension(path) || path.endsWith(".wks.inc")) return false;
  // The nearest layer or build decides: sources unpacked in a build are not metadata, even if a layer holds the build.
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const conf = join(folder, "conf");
    const inConf = path.startsWith(conf + sep);
    if (existsSync(join(conf, "layer.conf"))) return inConf || path.endsWith(".inc");
    if (existsSync(join(conf, "bblayers.conf"))) return inConf;
    if (dirname(folder) === folder) return false;
  }
}

/** BitBake quotes every value. A file that quotes none is another program's, such as ccache's, even in conf/. */
export function hasOnlyBareValues(text: string): boolean {
  return /^\w+\s*=\s*[^\s"']/m.test(text) && !/^(?:[^#\n]*=\S?\s*["']|require |include)/m.test(text);
}

export function hasSharedExtension(path: string): boolean {
  return /\.(conf|inc)$/.test(path);
}
