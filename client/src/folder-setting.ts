// Turns a folder as written in a setting into an absolute path; VS Code leaves its variables to each extension.
import { homedir } from "node:os";
import { resolve } from "node:path";

/** An unknown variable stays as written, so that the server's "no such build" message shows it. */
export function resolveFolderSetting(written: string, folders: readonly { name: string; path: string }[]): string {
  const first = folders[0]?.path;
  const valueOf = (variable: string, argument: string | undefined): string | undefined => {
    if (variable === "userHome") return homedir();
    if (variable === "env") return process.env[argument ?? ""];
    if (variable !== "workspaceFolder" && variable !== "workspaceRoot") return undefined;
    return argument === undefined ? first : folders.find(({ name }) => name === argument)?.path;
  };
  const path = written
    .trim()
    .replace(/^~(?=$|[\\/])/, () => homedir())
    .replace(/\$\{(\w+)(?::([^}]*))?\}/g, (all, name: string, argument?: string) => valueOf(name, argument) ?? all);
  return resolve(first ?? homedir(), path);
}
