/** Turns what the editor sends as its `bitbakeLens` section into settings. A value of the wrong type is passed over. */
import os from "node:os";
import path from "node:path";
import { fromHostPath, toHostPath } from "../host/paths";
import { splitKasFiles } from "../syntax/kas-files";
import { defaultSettings, type Settings } from "../workspace/settings";

export interface ClientOptions {
  buildDir?: unknown;
  trusted?: unknown;
  settings?: unknown;
}

export function asRecord(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

export function settingsFrom(root: string, options: ClientOptions): Settings {
  const section = asRecord(options.settings);
  const folder = (text: string): string => {
    const hostRoot = toHostPath(root);
    return fromHostPath(
      path.resolve(
        hostRoot,
        text.replaceAll("${workspaceFolder}", () => hostRoot).replace(/^~(?=\/|$)/, () => os.homedir()),
      ),
    );
  };
  const buildDir = [options.buildDir, section.buildDir].find(
    (value): value is string => typeof value === "string" && value !== "",
  );
  const kasFiles = splitKasFiles(section.kasFiles).map(folder);
  const mappings = Object.entries(asRecord(section.pathMappings)).filter(
    (entry): entry is [string, string] => typeof entry[1] === "string",
  );
  return {
    ...defaultSettings(),
    ...(buildDir !== undefined && { buildDir: folder(buildDir) }),
    ...(kasFiles.length > 0 && { kasFiles }),
    ...(options.trusted === false && { pythonOff: "no Python runs in a workspace that is not trusted" }),
    proposals: section.proposals === "on" || section.proposals === "off" ? section.proposals : "auto",
    pathMappings: Object.fromEntries(mappings.map(([from, to]) => [from, folder(to)])),
    section,
  };
}
