// Keeps a VS Code under test away from the user's own profile, from a running editor and from the marketplace.
import { join } from "node:path";

export function isolated(folder: string, extensions: string) {
  // Inside VS Code's terminal, these variables would hand the folder to that editor instead.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VSCODE_|CODE_SERVER_|PORT$)/.test(name));
  return {
    args: ["--user-data-dir", join(folder, "user"), "--extensions-dir", extensions],
    env: {
      ...Object.fromEntries(inherited),
      EXTENSIONS_GALLERY: "{}",
      BBLENS_CACHE_DIR: join(folder, "cache"),
      XDG_CONFIG_HOME: join(folder, "config"),
      XDG_DATA_HOME: join(folder, "data"),
    },
  };
}
