/** Completion. */
import { CompletionItemKind, InsertTextFormat, type CompletionItem } from "vscode-languageserver/node";
import type { Suggestion } from "../../ide/completion/suggestion";
import { toRange } from "../convert";
import type { Feature } from "../session";

const KINDS: Record<Suggestion["kind"], CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  function: CompletionItemKind.Function,
  keyword: CompletionItemKind.Keyword,
  override: CompletionItemKind.EnumMember,
  package: CompletionItemKind.Module,
  class: CompletionItemKind.Class,
  file: CompletionItemKind.File,
  folder: CompletionItemKind.Folder,
  flag: CompletionItemKind.Property,
  value: CompletionItemKind.Value,
  snippet: CompletionItemKind.Snippet,
};

export const completion: Feature = (session) => {
  session.connection.onCompletion(async (parameters, token) => {
    const found = await session.ask(parameters.textDocument.uri, "completion", session.cursor(parameters), { token });
    const { labelDetailsSupport, snippetSupport } = session.capabilities.textDocument?.completion?.completionItem ?? {};
    return found?.suggestions.map(({ label, kind, detail, documentation, rank = 1, text }): CompletionItem => ({
      label,
      kind: KINDS[kind],
      ...(labelDetailsSupport ? { labelDetails: { description: detail } } : { detail }),
      // A string, unlike MarkupContent, is shown as it is.
      documentation,
      sortText: `${rank}${label}`,
      // One who types a package's real name is offered its spelling with ${PN}.
      filterText: kind === "package" && label.startsWith("$") ? `${label} ${detail ?? ""}` : undefined,
      textEdit: { range: toRange(found.range), newText: (snippetSupport ? text?.withFields : text?.plain) ?? label },
      insertTextFormat: text && snippetSupport ? InsertTextFormat.Snippet : undefined,
    }));
  });
  return { completionProvider: { triggerCharacters: ["{", ":", "[", "/", ";", "'", '"'] } };
};
