// Read-only documents that the server writes and that stay live: the full view of a hover, and two variants' values.
import {
  commands,
  Disposable,
  DocumentLink,
  EventEmitter,
  languages,
  Range,
  Uri,
  ViewColumn,
  window,
  workspace,
  type TextDocument,
} from "vscode";
import type { Topic } from "../../server/src/explain/writer";
import type { FullView } from "../../server/src/lsp/features/hover";
import type { Focus } from "./focus";
import { pickAlternative } from "./status-bar";

const SCHEME = "bitbake-lens";

/** A document's URI holds this as its query. `uri` is the file that it was asked for in. */
type Subject = { uri: string; topic: Topic } | { uri: string; variant: string };

export function liveDocuments(focus: Focus): Disposable {
  const changed = new EventEmitter<Uri>();
  const views = new Map<string, FullView>();
  const provideTextDocumentContent = async (uri: Uri): Promise<string> => {
    const subject = JSON.parse(uri.query) as Subject;
    const gone = "There is no answer just now. Is the file still there?\n";
    if ("variant" in subject) return (await focus.ask<string>("variantListing", subject)) ?? gone;
    const view = (await focus.ask<FullView>("fullView", subject)) ?? { text: gone, links: [] };
    views.set(uri.toString(), view);
    return view.text;
  };
  const provideDocumentLinks = (document: TextDocument): DocumentLink[] =>
    linksOf(document, views.get(document.uri.toString()));
  return Disposable.from(
    changed,
    workspace.registerTextDocumentContentProvider(SCHEME, { onDidChange: changed.event, provideTextDocumentContent }),
    languages.registerDocumentLinkProvider({ scheme: SCHEME }, { provideDocumentLinks }),
    workspace.onDidCloseTextDocument(({ uri }) => views.delete(uri.toString())),
    focus.onDidChangeAnswers(() => {
      for (const { uri } of workspace.textDocuments) if (uri.scheme === SCHEME) changed.fire(uri);
    }),
    commands.registerCommand("bitbakeLens.showFullView", showFullView),
    commands.registerCommand("bitbakeLens.compareVariants", () => compareVariants(focus)),
  );
}

export function linksOf(document: TextDocument, view: FullView | undefined): DocumentLink[] {
  return (view?.links ?? []).map(
    ({ start, end, target }) =>
      new DocumentLink(new Range(document.positionAt(start), document.positionAt(end)), Uri.parse(target)),
  );
}

async function showFullView(subject: Subject & { topic: Topic }): Promise<void> {
  const { topic } = subject;
  const name = topic.kind === "expression" ? "expression" : topic.key.replace(/:(?:append|prepend|remove)\b.*/, "");
  const flag = topic.kind === "flag" ? `[${topic.flag}]` : "";
  const document = await workspace.openTextDocument(uriOf(`${name}${flag}.explained`, subject));
  await window.showTextDocument(document, { viewColumn: ViewColumn.Beside, preview: true });
}

async function compareVariants(focus: Focus): Promise<void> {
  const found = await focus.alternatives("variant");
  if (!found) return;
  const { uri, alternatives } = found;
  const shown = alternatives.find(({ current }) => current);
  const others = alternatives.filter(({ current }) => !current);
  if (!shown || others.length === 0) {
    return void window.showInformationMessage("There is nothing to compare: this file has no second variant.");
  }
  const other = others.length === 1 ? others[0] : await pickAlternative(others, `Compare ${shown.label} with`);
  if (!other) return;
  const [left, right] = [shown, other].map(({ label, value = "" }) => uriOf(`${label}.bb`, { uri, variant: value }));
  await commands.executeCommand("vscode.diff", left, right, `${shown.label} ↔ ${other.label}`);
}

function uriOf(name: string, subject: Subject): Uri {
  return Uri.from({ scheme: SCHEME, path: `/${name.replaceAll("/", "∕")}`, query: JSON.stringify(subject) });
}
