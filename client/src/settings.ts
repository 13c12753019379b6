// Reads the settings that the server gets. Nothing here, or anywhere in the client, writes one.
import { workspace, type ConfigurationChangeEvent } from "vscode";
import { splitKasFiles } from "../../server/src/syntax/kas-files";
import { resolveFolderSetting } from "./folder-setting";

export interface Settings {
  [name: string]: unknown;
  /** Absolute, or absent when the server is to find the build itself. */
  buildDir: string | undefined;
}

/** The whole `bitbakeLens` section. */
export function readSettings(): Settings {
  const section = workspace.getConfiguration().get<Record<string, unknown>>("bitbakeLens") ?? {};
  const written = [section.buildDir, yoctoBuildFolder()].find(isText);
  const folders = (workspace.workspaceFolders ?? []).map(({ name, uri }) => ({ name, path: uri.fsPath }));
  const resolve = (path: string): string => resolveFolderSetting(path, folders);
  const kasFiles = splitKasFiles(section.kasFiles).map(resolve);
  return { ...section, kasFiles, buildDir: written === undefined ? undefined : resolve(written) };
}

export function affectsSettings(event: ConfigurationChangeEvent): boolean {
  return event.affectsConfiguration("bitbakeLens") || event.affectsConfiguration("bitbake.pathToBuildFolder");
}

/** Only a value that the user wrote counts: the other extension's default says nothing about this workspace. */
function yoctoBuildFolder(): unknown {
  const values = workspace.getConfiguration("bitbake", workspace.workspaceFolders?.[0]).inspect("pathToBuildFolder");
  return values?.workspaceFolderValue ?? values?.workspaceValue ?? values?.globalValue;
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value.trim() !== "";
}
