// The panel that draws the tasks of the recipe in focus, and follows edits.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { commands, Disposable, Range, Uri, ViewColumn, window, type WebviewPanel } from "vscode";
import type { Location } from "vscode-languageclient/node";
import type { TaskPicture } from "../../server/src/ide/task-picture";
import type { Focus } from "./focus";
import { drawTasks } from "./task-drawing";
import { taskPage } from "./task-page";

const FOCUS_WAIT_MS = 1000;

export function taskPicture(focus: Focus): Disposable {
  let open: TaskPanel | undefined;
  return Disposable.from(
    commands.registerCommand("bitbakeLens.showTasks", () => {
      if (!focus.document) return void window.showInformationMessage("Open a recipe first.");
      open ??= new TaskPanel(focus, () => (open = undefined));
      open.follow(focus.document.uri);
      open.panel.reveal(undefined, true);
    }),
    { dispose: () => open?.panel.dispose() as unknown },
  );
}

class TaskPanel {
  readonly panel: WebviewPanel;
  private uri: Uri | undefined;
  private column = window.activeTextEditor?.viewColumn ?? ViewColumn.One;
  private picture: TaskPicture<Location> | undefined;
  private drawn: string | undefined;
  private asked = 0;
  /** The file that a click opened. It may be another recipe's too, and must not replace the picture. */
  private visited: string | undefined;

  constructor(
    private readonly focus: Focus,
    closed: () => void,
  ) {
    this.panel = window.createWebviewPanel(
      "bitbakeLens.tasks",
      "Tasks",
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [] },
    );
    const subscriptions = Disposable.from(
      focus.onDidChange(() => {
        const uri = focus.document?.uri;
        const another = uri && /\.bb(?:append)?$/.test(uri.path) && uri.toString() !== this.visited;
        this.follow(another ? uri : this.uri);
      }),
      this.panel.webview.onDidReceiveMessage(({ task }: { task?: string }) => {
        if (task !== undefined) return this.openDefinition(task);
        // The page starts afresh each time that it comes back into view.
        this.drawn = undefined;
        return this.refresh();
      }),
    );
    this.panel.onDidDispose(() => {
      subscriptions.dispose();
      this.asked++;
      closed();
    });
    this.panel.webview.html = taskPage(randomBytes(16).toString("hex"));
  }

  follow(uri: Uri | undefined): void {
    this.uri = uri;
    if (this.panel.visible) void this.refresh();
  }

  private async refresh(): Promise<void> {
    const turn = ++this.asked;
    const picture = await this.focus.ask<TaskPicture<Location>>("taskPicture", { uri: this.uri?.toString() });
    if (turn !== this.asked) return;
    this.picture = picture;
    // Most edits only move definitions, and laying out is the slow part.
    const shape = JSON.stringify(picture ?? null, (key, value: unknown) => (key === "definition" ? undefined : value));
    if (shape === this.drawn) return;
    this.drawn = shape;
    await this.panel.webview.postMessage({ html: drawTasks(picture) });
  }

  private async openDefinition(task: string): Promise<void> {
    const definition = this.picture?.tasks.find(({ name }) => name === task)?.definition;
    if (!definition) return;
    const { line, character } = definition.range.start;
    const uri = Uri.parse(definition.uri);
    this.visited = uri.toString() === this.uri?.toString() ? undefined : uri.toString();
    const selection = new Range(line, character, line, character);
    await this.untilActive();
    await window.showTextDocument(uri, { viewColumn: this.column, selection });
  }

  /** VS Code learns late that a click gave the picture the focus, and would then take it back from the editor. */
  private async untilActive(): Promise<void> {
    if (this.panel.active) return;
    let listener: Disposable | undefined;
    const changed = new Promise((resolve) => (listener = this.panel.onDidChangeViewState(resolve)));
    await Promise.race([changed, sleep(FOCUS_WAIT_MS)]);
    listener?.dispose();
  }
}
