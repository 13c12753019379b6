// The extension's entry point: it starts each feature of the client, and stops the server.
import type { ExtensionContext } from "vscode";
import { appendCommands } from "./append";
import { claimBitBakeFiles } from "./claim";
import { dimming } from "./dimming";
import { liveDocuments } from "./documents";
import { Focus } from "./focus";
import { kasDocuments } from "./kas-documents";
import { rebuilds } from "./rebuilds";
import { Server } from "./server";
import { statusBar } from "./status-bar";
import { taskPicture } from "./task-picture";
import { treeViews } from "./trees";
import { whyCommand } from "./why";

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const server = new Server(context.asAbsolutePath("dist/bblens.js"));
  running = server;
  // One line a feature (status bar, views, commands). Each takes the server and returns what to dispose of.
  context.subscriptions.push(server);
  context.subscriptions.push(claimBitBakeFiles());
  context.subscriptions.push(dimming(server));
  context.subscriptions.push(kasDocuments(server));
  context.subscriptions.push(appendCommands(server));
  const focus = new Focus(server);
  context.subscriptions.push(focus, statusBar(focus), treeViews(focus), liveDocuments(focus), taskPicture(focus));
  context.subscriptions.push(rebuilds(focus, context.workspaceState));
  context.subscriptions.push(whyCommand(focus, context.workspaceState));
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
