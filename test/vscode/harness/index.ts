// Opens a workspace in real VS Code, with the extension installed, and returns the window to drive.
import { spawn, type ChildProcess } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { chromium, type Browser } from "playwright-core";
import { inject } from "vitest";
import { isolated } from "./isolation";
import { Workbench } from "./workbench";

export type { Workbench };

export interface WorkspaceOptions {
  /** A folder to copy, such as "test/example". */
  copy?: string;
  /** Files to add, by relative path. */
  files?: Record<string, string>;
  /** A folder to open where it is, instead: for real builds, which are too large to copy. Save nothing there. */
  inPlace?: string;
  /** False opens it in Restricted Mode. */
  trusted?: boolean;
  /** User settings. */
  settings?: Record<string, unknown>;
  /** The files of another extension to install, by relative path. */
  extension?: Record<string, string>;
}

const quietSettings = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off",
  "git.enabled": false,
  "editor.minimap.enabled": false,
  // Typed text arrives as it is given.
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoIndent": "none",
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.acceptSuggestionOnEnter": "off",
  "editor.acceptSuggestionOnCommitCharacter": false,
};

export async function openWorkspace(options: WorkspaceOptions): Promise<Workbench> {
  const folder = mkdtempSync(join(tmpdir(), "bblens-vscode-"));
  const root = options.inPlace ? resolve(options.inPlace) : makeWorkspace(join(folder, "workspace"), options);
  writeFiles(folder, { "user/User/settings.json": JSON.stringify({ ...quietSettings, ...options.settings }) });

  const server = startCodeServer(folder, extensionsFor(folder, options), options.trusted ?? true);
  let browser: Browser | undefined;
  const close = async () => {
    await browser?.close();
    // The whole group: the extension host and the language server outlive their parent.
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const address = await addressOf(server);
    browser = await chromium.launch({
      executablePath: process.env.BBLENS_CHROMIUM ?? "/usr/bin/chromium",
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(60_000);
    await page.goto(`${address}?folder=${encodeURIComponent(root)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return new Workbench(page, root, close);
  } catch (error) {
    await close();
    throw error;
  }
}

function makeWorkspace(root: string, { copy, files = {} }: WorkspaceOptions) {
  if (copy) cpSync(copy, root, { recursive: true, verbatimSymlinks: true });
  writeFiles(root, files);
  return root;
}

function writeFiles(root: string, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}

function extensionsFor(folder: string, { extension }: WorkspaceOptions) {
  if (!extension) return inject("extensions");
  const own = join(folder, "extensions");
  // Without its list, VS Code takes every folder for an installed extension.
  cpSync(inject("extensions"), own, { recursive: true, filter: (path) => !path.endsWith("/extensions.json") });
  writeFiles(join(own, "other"), extension);
  return own;
}

function startCodeServer(folder: string, extensions: string, trusted: boolean) {
  const { args, env } = isolated(folder, extensions);
  args.push("--bind-addr", "127.0.0.1:0", "--auth", "none");
  args.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
  if (trusted) args.push("--disable-workspace-trust");
  return spawn(inject("launcher"), args, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
}

function addressOf(server: ChildProcess) {
  return new Promise<string>((found, failed) => {
    let output = "";
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(output)?.[1];
      if (address) found(address);
    };
    server.stdout?.on("data", read);
    server.stderr?.on("data", read);
    server.on("error", failed).on("exit", () => failed(new Error(`VS Code ended:\n${output}`)));
  });
}
