// The commands Create bbappend and Override This File. They add files and lines, and never replace any.
import { posix } from "node:path";
import { commands, Disposable, Uri, window, workspace, WorkspaceEdit } from "vscode";
import type { AppendPlan, AppendPlans } from "../../server/src/ide/append/plans";
import type { AppendAnswer, AppendRequest } from "../../server/src/lsp/features/append";
import { withoutIcons } from "./focus";
import type { Server } from "./server";

/** A menu gives a file, a link in a hover a file and an entry's name, and the palette nothing. */
type Given = Uri | { uri: string; name: string } | undefined;

export function appendCommands(server: Server): Disposable {
  const register = (name: string, run: (server: Server, request: AppendRequest) => Promise<void>): Disposable =>
    commands.registerCommand(`bitbakeLens.${name}`, async (given: Given) => {
      try {
        await run(server, requestFor(given));
      } catch (error) {
        tell(window.showErrorMessage, (error as Error).message);
      }
    });
  return Disposable.from(register("createBbappend", createBbappend), register("overrideFile", overrideFile));
}

async function createBbappend(server: Server, { uri }: AppendRequest): Promise<void> {
  const { recipe, plans } = await ask(server, { uri });
  const plan = await pickLayer(plans, `The layer for a bbappend of ${recipe}`);
  if (!plan) return;
  await writeAppend(plan);
  await window.showTextDocument(Uri.parse(plan.append));
}

async function overrideFile(server: Server, request: AppendRequest): Promise<void> {
  const { recipe, used, plans } = await ask(server, request);
  const plan = used && (await pickLayer(plans, `The layer that overrides ${used.name} of ${recipe}`));
  if (!used || !plan?.copy) return;
  const copy = Uri.parse(plan.copy);
  const kept = await exists(copy);
  if (!kept) await workspace.fs.copy(Uri.parse(used.file), copy, { overwrite: false });
  await writeAppend(plan);
  // It may be no text.
  await commands.executeCommand("vscode.open", copy);

  const winner = Uri.parse((await ask(server, { uri: plan.append, override: { name: used.name } })).used?.file ?? "");
  if (winner.toString() !== copy.toString()) {
    const why = "Its layer has a higher priority, or the recipe puts its folder first in FILESPATH.";
    tell(window.showWarningMessage, `${recipe} still uses ${workspace.asRelativePath(winner)}. ${why}`);
  } else if (kept) tell(window.showInformationMessage, `The layer has its own ${used.name} already, which is kept.`);
}

function requestFor(given: Given): AppendRequest {
  if (given && "name" in given) return { uri: given.uri, override: { name: given.name } };
  const editor = window.activeTextEditor;
  const uri = given ?? editor?.document.uri;
  if (uri?.scheme !== "file") throw new Error("Open a recipe, or one of its files, first.");
  const cursor = editor?.document.uri.toString() === uri.toString() ? editor.selection.active : undefined;
  return { uri: uri.toString(), override: { position: cursor && { line: cursor.line, character: cursor.character } } };
}

async function ask({ client }: Server, request: AppendRequest): Promise<AppendPlans> {
  const answer = await client.sendRequest<AppendAnswer>("bitbakeLens/appendPlans", request);
  if (!answer || "refusal" in answer) throw new Error(answer?.refusal ?? "The recipe could not be evaluated.");
  return answer;
}

async function pickLayer(plans: AppendPlan[], placeHolder: string): Promise<AppendPlan | undefined> {
  const items = plans.map((plan) => {
    const layer = Uri.parse(plan.layer).path;
    const within = (uri: string): string => withoutIcons(posix.relative(layer, Uri.parse(uri).path));
    const description = `${within(plan.append)}${plan.exists ? " (exists)" : ""}`;
    return { label: withoutIcons(posix.basename(layer)), description, detail: plan.copy && within(plan.copy), plan };
  });
  return (await window.showQuickPick(items, { placeHolder }))?.plan;
}

async function writeAppend({ append, addition }: AppendPlan): Promise<void> {
  const uri = Uri.parse(append);
  const edit = new WorkspaceEdit();
  const document = (await exists(uri)) ? await workspace.openTextDocument(uri) : undefined;
  if (document && addition === "") return;
  const wasDirty = document?.isDirty;
  if (document) {
    const text = document.getText();
    const lines = (text === "" || text.endsWith("\n") ? "" : "\n") + addition;
    edit.insert(uri, document.positionAt(text.length), lines);
  } else edit.createFile(uri, { overwrite: false, contents: Buffer.from(addition) });
  if (!(await workspace.applyEdit(edit))) throw new Error(`${uri.fsPath} could not be written.`);
  // Changes that the user has not saved are for the user to save.
  if (document && !wasDirty) await document.save();
}

function exists(uri: Uri): Thenable<boolean> {
  return workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** A notification would make a link of `[text](command:...)` in a file's name. */
function tell(show: (message: string) => unknown, message: string): void {
  show(message.replaceAll("](", "] ("));
}
