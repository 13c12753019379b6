// Installs the dependencies when node_modules is absent or differs from the lock file. It needs only Node itself.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

if (!Object.entries(readJson(join(root, "package-lock.json")).packages).every(isInstalled)) {
  console.log("Installing the dependencies...");
  // No install script is needed, and one of them (the publisher's key store) would call a compiler.
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";
  process.exitCode = spawnSync(command, { cwd: root, stdio: "inherit", shell: true }).status ?? 1;
}

function isInstalled([folder, locked]) {
  if (folder === "") return true;
  const manifest = join(root, folder, "package.json");
  return existsSync(manifest) ? readJson(manifest).version === locked.version : locked.optional === true;
}
