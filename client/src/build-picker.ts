// Chooses the build: a build directory, a kas file, several of those joined, or any folder.
import { commands, QuickPickItemKind, window, workspace, type QuickPickItem } from "vscode";
import type { Alternative } from "../../server/src/ide/alternatives";
import type { Switch } from "../../server/src/lsp/features/views";
import { withoutIcons } from "./focus";

type Choice = Pick<Switch, "value" | "folder" | "kasFiles">;
type Item = QuickPickItem & { choose?: () => Choice | Promise<Choice | undefined> };

export async function pickBuild(alternatives: Alternative[]): Promise<Choice | undefined> {
  const kas = alternatives.filter(({ kind }) => kind === "kas");
  const items: Item[] = [
    ...alternatives.map((found) => ({
      ...itemOf(found),
      choose: () => (found.kind === "kas" ? { kasFiles: [found.value ?? ""] } : { value: found.value }),
    })),
    { label: "", kind: QuickPickItemKind.Separator },
    ...(kas.length > 1
      ? [{ label: "$(combine) Join kas files…", alwaysShow: true, choose: () => joinKasFiles(kas) }]
      : []),
    { label: "$(folder-opened) Choose a folder…", alwaysShow: true, choose: pickFolder },
    { label: "$(gear) Open the settings", description: "to keep a choice", alwaysShow: true, choose: openSettings },
  ];
  const title = "Build to evaluate with (no file is changed)";
  return (await window.showQuickPick(items, { title, matchOnDescription: true }))?.choose?.();
}

export function itemOf({ label, description, detail, current }: Alternative): QuickPickItem {
  return {
    label: withoutIcons(label),
    description: withoutIcons(description) + (current ? " $(check)" : ""),
    detail: detail && withoutIcons(detail),
  };
}

/** One at a time, since the order matters and a list of tick boxes has none. */
async function joinKasFiles(files: Alternative[], joined: Alternative[] = []): Promise<Choice | undefined> {
  const done = { label: "$(check) Done", description: joined.map(({ label }) => label).join(":"), file: undefined };
  const rest = files
    .filter((file) => !joined.includes(file))
    .map((file) => ({ label: withoutIcons(file.label), file }));
  const title = joined.length > 0 ? "The next kas file, which wins over those before" : "The first kas file";
  const chosen = await window.showQuickPick([...(joined.length > 0 ? [done] : []), ...rest], { title });
  if (!chosen) return undefined;
  return chosen.file
    ? joinKasFiles(files, [...joined, chosen.file])
    : { kasFiles: joined.map(({ value }) => value ?? "") };
}

async function pickFolder(): Promise<Choice | undefined> {
  const [folder] =
    (await window.showOpenDialog({
      title: "The build directory, which holds conf/bblayers.conf",
      openLabel: "Use this build",
      defaultUri: workspace.workspaceFolders?.[0]?.uri,
      canSelectFiles: false,
      canSelectFolders: true,
    })) ?? [];
  return folder && { folder: folder.toString() };
}

async function openSettings(): Promise<undefined> {
  await commands.executeCommand("workbench.action.openWorkspaceSettings", {
    query: "@id:bitbakeLens.buildDir,bitbakeLens.kasFiles",
  });
}
