// Once a run: finds or installs VS Code, and installs the .vsix into a fresh extensions folder.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { TestProject } from "vitest/node";
import { name, version } from "../../../package.json";
import { isolated } from "./isolation";

declare module "vitest" {
  interface ProvidedContext {
    launcher: string;
    extensions: string;
  }
}

export default function install(project: TestProject) {
  const vsix = resolve(`${name}-${version}.vsix`);
  if (!existsSync(vsix)) throw new Error(`${vsix} is missing: run "npm run package" first.`);
  const launcher = process.env.BBLENS_CODE_SERVER ?? installCodeServer(process.env.BBLENS_VSCODE ?? "newest");
  const folder = mkdtempSync(join(tmpdir(), "bblens-extensions-"));
  const extensions = join(folder, "extensions");
  const { args, env } = isolated(folder, extensions);
  execFileSync(launcher, [...args, "--install-extension", vsix], { env });
  project.provide("launcher", launcher);
  project.provide("extensions", extensions);
  return () => rmSync(folder, { recursive: true, force: true });
}

function installCodeServer(which: string) {
  return execFileSync("scripts/install-code-server.sh", [which], { stdio: ["ignore", "pipe", "inherit"] })
    .toString()
    .trim();
}
