// The command that asks why a package is in an image, and the read-only document that holds the answer.
import {
  commands,
  Disposable,
  EventEmitter,
  languages,
  ProgressLocation,
  Uri,
  ViewColumn,
  window,
  workspace,
  type Memento,
} from "vscode";
import type { FullView } from "../../server/src/lsp/features/hover";
import { linksOf } from "./documents";
import type { Focus } from "./focus";

const SCHEME = "bitbake-lens-why";
const TARGET = "whyTarget";
const OTHER = "Another recipe…";

/** An answer takes every recipe, so it does not follow edits. Asking again renews it. */
export function whyCommand(focus: Focus, memory: Memento): Disposable {
  const changed = new EventEmitter<Uri>();
  const views = new Map<string, FullView>();
  const run = async (): Promise<void> => {
    if (!focus.document) return void window.showInformationMessage("Open a BitBake file first.");
    const name = await askName("The package or recipe to ask about", wordAtCursor());
    const target = name && (await askTarget(focus, name, memory.get<string>(TARGET)));
    if (!name || !target) return;
    await memory.update(TARGET, target);
    const view = await window.withProgress(
      { location: ProgressLocation.Window, title: `Following ${target} to ${name}` },
      () => focus.ask<FullView>("why", { target, name }),
    );
    if (!view) return void window.showWarningMessage("There is no answer. The output of BitBake Lens may say why.");
    const uri = Uri.from({ scheme: SCHEME, path: `/${`why ${name}`.replaceAll("/", "∕")}.explained`, query: target });
    views.set(uri.toString(), view);
    changed.fire(uri);
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preview: true });
  };
  return Disposable.from(
    changed,
    workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: (uri) => views.get(uri.toString())?.text ?? "Ask again to see the answer.\n",
    }),
    languages.registerDocumentLinkProvider(
      { scheme: SCHEME },
      { provideDocumentLinks: (document) => linksOf(document, views.get(document.uri.toString())) },
    ),
    workspace.onDidCloseTextDocument(({ uri }) => views.delete(uri.toString())),
    commands.registerCommand("bitbakeLens.why", run),
  );
}

async function askTarget(focus: Focus, name: string, last: string | undefined): Promise<string | undefined> {
  const images = new Set([...(last ? [last] : []), ...((await focus.ask<string[]>("likelyTargets")) ?? [])]);
  const title = `The image in which to look for ${name}`;
  const picked = images.size > 0 ? await window.showQuickPick([...images, OTHER], { title }) : OTHER;
  return picked === OTHER ? askName(title, last) : picked;
}

async function askName(title: string, value: string | undefined): Promise<string | undefined> {
  const validateInput = (text: string): string | undefined => (/\s/.test(text.trim()) ? "Give one name." : undefined);
  return (await window.showInputBox({ title, value, validateInput }))?.trim();
}

function wordAtCursor(): string | undefined {
  const editor = window.activeTextEditor;
  const range = editor?.document.getWordRangeAtPosition(editor.selection.active, /[\w./+-]+/);
  const word = range && editor?.document.getText(range);
  return word && /^[a-z\d]/.test(word) ? word : undefined;
}
