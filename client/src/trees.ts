// The two tree views: the files that were read, and the anonymous functions and handlers that ran.
import {
  commands,
  Disposable,
  EventEmitter,
  Range,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
} from "vscode";
import type { TreeNode, TreeTarget } from "../../server/src/ide/evaluation-views";
import type { Focus } from "./focus";

/** The id keeps a node open or closed while the tree is replaced after an edit. */
type Node = TreeNode & { id: string };

const ICONS: Record<TreeNode["kind"], string> = {
  configuration: "gear",
  recipe: "book",
  append: "diff-added",
  include: "file",
  inherit: "symbol-class",
  fragment: "extensions",
  repeated: "debug-step-over",
  anonymous: "symbol-method",
  handler: "symbol-event",
  inline: "code",
  stopped: "warning",
  write: "edit",
};

export function treeViews(focus: Focus): Disposable {
  const open = ({ file, line }: TreeTarget): Thenable<unknown> =>
    window.showTextDocument(Uri.parse(file), { selection: new Range(line - 1, 0, line - 1, 0) });
  return Disposable.from(
    treeView(focus, "includeTree"),
    treeView(focus, "runTree"),
    commands.registerCommand("bitbakeLens.openTreeTarget", open),
    commands.registerCommand("bitbakeLens.openIncludingLine", ({ from }: Node) => from && open(from)),
  );
}

function treeView(focus: Focus, name: "includeTree" | "runTree"): Disposable {
  const changed = new EventEmitter<undefined>();
  const view = window.createTreeView<Node>(`bitbakeLens.${name}`, {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: itemOf,
      getChildren: async (parent) => withIds(parent?.children ?? (await focus.ask<TreeNode[]>(name)) ?? [], parent?.id),
    },
  });
  // A hidden view asks for nothing until it is shown.
  return Disposable.from(
    view,
    changed,
    focus.onDidChange(() => changed.fire(undefined)),
  );
}

function withIds(nodes: TreeNode[], parent = ""): Node[] {
  const counts = new Map<string, number>();
  return nodes.map((node) => {
    const count = (counts.get(node.label) ?? 0) + 1;
    counts.set(node.label, count);
    return { ...node, id: `${parent}/${node.label}#${count}` };
  });
}

function itemOf({ id, kind, label, description, tooltip, target, from, expanded, children }: Node): TreeItem {
  const { None, Expanded, Collapsed } = TreeItemCollapsibleState;
  return Object.assign(new TreeItem(label, children.length === 0 ? None : expanded ? Expanded : Collapsed), {
    id,
    description,
    tooltip,
    iconPath: new ThemeIcon(ICONS[kind]),
    contextValue: from && "included",
    command: target && { title: "Open", command: "bitbakeLens.openTreeTarget", arguments: [target] },
  });
}
