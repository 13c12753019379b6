// The real Yocto builds that some tests need. docs/conformance.md says how to lay them out.
import fs from "node:fs";
import path from "node:path";

/** The folder of a release, or undefined, after saying that the tests that need it are skipped. */
export function release(name: string): string | undefined {
  const folder = process.env.YOCTO_CORPUS && path.join(process.env.YOCTO_CORPUS, name);
  if (folder && fs.existsSync(path.join(folder, "build/conf/bblayers.conf"))) return folder;
  console.warn(`Skipped: the tests that need a real ${name} build. Set YOCTO_CORPUS to run them.`);
  return undefined;
}
