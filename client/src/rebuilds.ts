// What the unsaved and uncommitted changes rebuild: a count in the status bar, and its causes as a tree.
import {
  commands,
  Disposable,
  EventEmitter,
  StatusBarAlignment,
  ThemeColor,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  window,
  workspace,
  type Memento,
  type QuickPickItem,
} from "vscode";
import type { RebuildsAnswer } from "../../server/src/lsp/features/rebuilds";
import { countText } from "../../server/src/queries/rebuilds/counts";
import type { CauseNode } from "../../server/src/queries/rebuilds/tree";
import { withoutIcons, type Focus } from "./focus";

const TARGET = "rebuildTarget";
/** A count that takes no longer than this replaces the last without a spinner between them. */
const SPINNER_MS = 400;

const ICONS: Record<CauseNode["kind"], [icon: string, colour?: string]> = {
  cause: ["edit"],
  change: ["symbol-variable"],
  old: ["remove", "charts.red"],
  new: ["add", "charts.green"],
  tasks: ["list-tree"],
  recipe: ["book"],
  task: ["gear"],
  note: ["info"],
  warning: ["warning"],
};

/** The target is kept in `memory`, and so changes no file of the workspace. */
export function rebuilds(focus: Focus, memory: Memento): Disposable {
  const item = window.createStatusBarItem("rebuilds", StatusBarAlignment.Left, -2);
  item.name = "BitBake Rebuilds";
  const changed = new EventEmitter<undefined>();
  let answer: RebuildsAnswer | undefined;
  const view = window.createTreeView<CauseNode>("bitbakeLens.rebuilds", {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: itemOf,
      getChildren: (parent) => parent?.children ?? answer?.causes ?? [],
    },
  });

  let latest = 0;
  const update = async (rescan = false): Promise<void> => {
    const turn = ++latest;
    const target = memory.get<string>(TARGET);
    const spinner = setTimeout(() => {
      if (turn !== latest || target === undefined || (answer?.state ?? "unchanged") === "unchanged") return;
      item.text = "$(sync~spin) Counting rebuilds";
    }, SPINNER_MS);
    const fresh = await focus.ask<RebuildsAnswer>("rebuilds", { target, rescan });
    clearTimeout(spinner);
    if (turn !== latest) return;
    const isSame = JSON.stringify(fresh?.causes) === JSON.stringify(answer?.causes);
    answer = fresh;
    const [text, tooltip] = wordsOf(answer, target ?? "");
    item.text = text ?? "";
    item.tooltip = tooltip;
    item.command = answer?.state === "uncounted" ? "bitbakeLens.pickRebuildTarget" : "bitbakeLens.showRebuilds";
    if (text === undefined) item.hide();
    else item.show();
    view.description = target;
    view.message = answer?.causes.length ? undefined : tooltip;
    if (!isSame) changed.fire(undefined);
  };
  const pick = async (): Promise<void> => {
    if (!focus.document) return void window.showInformationMessage("Open a BitBake file first.");
    const target = await pickTarget((await focus.ask<string[]>("likelyTargets")) ?? [], memory.get<string>(TARGET));
    if (target === undefined) return;
    await memory.update(TARGET, target || undefined);
    await update();
  };
  return Disposable.from(
    item,
    view,
    changed,
    focus.onDidChangeAnswers(() => void update()),
    workspace.onDidSaveTextDocument(() => void update(true)),
    window.onDidChangeWindowState(({ focused }) => focused && void update(true)),
    window.onDidEndTerminalShellExecution(() => void update(true)),
    commands.registerCommand("bitbakeLens.pickRebuildTarget", pick),
    commands.registerCommand("bitbakeLens.showRebuilds", async () => {
      await commands.executeCommand("bitbakeLens.rebuilds.focus");
      await (memory.get(TARGET) === undefined ? pick() : update(true));
    }),
  );
}

/** The item's text, of which none hides it, and a sentence. */
function wordsOf(answer: RebuildsAnswer | undefined, target: string): [text: string | undefined, sentence: string] {
  if (!answer || answer.state === "unchanged") return [undefined, "No file has unsaved or uncommitted changes."];
  switch (answer.state) {
    case "uncounted":
      return ["$(tools) What rebuilds?", "Pick a target, to see what the unsaved and uncommitted changes rebuild."];
    case "failed":
      return ["$(warning) Rebuilds not known", answer.message ?? ""];
    default:
      return answer.tasks === 0
        ? ["$(tools) Nothing rebuilds", `The unsaved and uncommitted changes rebuild nothing of ${target}.`]
        : [
            `$(tools) Rebuilds ${countText(answer)}`,
            `What the unsaved and uncommitted changes rebuild of ${target}.\nClick for the causes.`,
          ];
  }
}

/** Any name can be typed. "" is the choice to have none. */
function pickTarget(images: readonly string[], current: string | undefined): Promise<string | undefined> {
  const picker = window.createQuickPick<QuickPickItem & { target: string }>();
  const itemFor = (target: string) => ({
    label: withoutIcons(target),
    description: target === current ? "$(check)" : "",
    target,
  });
  const fill = (typed: string): void => {
    const names = new Set([...(current ? [current] : []), ...images, ...(typed.trim() ? [typed.trim()] : [])]);
    picker.items = [...[...names].map(itemFor), ...(current ? [{ label: "Stop counting", target: "" }] : [])];
  };
  picker.title = "The target whose rebuilds are counted";
  picker.placeholder = "Pick an image, or type any recipe's name";
  fill("");
  picker.onDidChangeValue(fill);
  picker.show();
  return new Promise((resolve) => {
    picker.onDidAccept(() => (resolve(picker.selectedItems[0]?.target), picker.hide()));
    picker.onDidHide(() => (resolve(undefined), picker.dispose()));
  });
}

function itemOf({ kind, label, description, tooltip, target, expanded, children }: CauseNode): TreeItem {
  const { None, Expanded, Collapsed } = TreeItemCollapsibleState;
  const [icon, colour] = ICONS[kind];
  return Object.assign(new TreeItem(label, children.length === 0 ? None : expanded ? Expanded : Collapsed), {
    description,
    tooltip,
    iconPath: new ThemeIcon(icon, colour === undefined ? undefined : new ThemeColor(colour)),
    command: target && { title: "Open", command: "bitbakeLens.openTreeTarget", arguments: [target] },
  });
}
