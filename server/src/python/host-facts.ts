/** What Python is told about the machine. BitBake runs on Linux alone, so other systems pass for Linux on x86-64. */
import fs from "node:fs";
import os from "node:os";
import type { Plain } from "./machine/marshal";

/** In the order that `adopt_host` takes them. Without an environment, those of no particular process. */
export function hostFacts(environment?: Readonly<Record<string, string>>): Plain[] {
  if (!environment) return ["Linux", "", "", "x86_64", "user", "/", 1000, 1000, 1, 1, "/usr/bin/python3"];
  const linux = process.platform === "linux";
  const folders = linux ? (environment.PATH ?? "").split(":") : [];
  return [
    "Linux",
    os.hostname(),
    linux ? os.release() : "",
    linux ? os.machine() : "x86_64",
    environment.USER ?? environment.LOGNAME ?? "user",
    environment.HOME ?? "/",
    process.getuid?.() ?? 1000,
    process.getgid?.() ?? 1000,
    process.pid,
    os.availableParallelism(),
    folders.map((folder) => `${folder}/python3`).find((path) => fs.existsSync(path)) ?? "/usr/bin/python3",
  ];
}
