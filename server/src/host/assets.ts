// Finds the files that ship beside the code, in dist/.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A path under dist/, whether this code runs from a bundle or, under the test runner, from source. */
export function distPath(...parts: string[]): string {
  packageRoot ??= findPackageRoot(__dirname);
  return join(packageRoot, "dist", ...parts);
}

let packageRoot: string | undefined;

function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, "package.json"))) return folder;
  if (dirname(folder) === folder) throw new Error(`No package.json above ${__dirname}: reinstall BitBake Lens.`);
  return findPackageRoot(dirname(folder));
}
