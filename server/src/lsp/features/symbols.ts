/** Document and workspace symbols. */
import { posix } from "node:path";
import { SymbolKind } from "vscode-languageserver/node";
import type { NamedSymbol } from "../../ide/symbols";
import { pathOf, toRange, uriOfPath } from "../convert";
import type { Feature } from "../session";

const KINDS: Record<NamedSymbol["kind"], SymbolKind> = {
  variable: SymbolKind.Variable,
  flag: SymbolKind.Property,
  function: SymbolKind.Function,
  task: SymbolKind.Event,
  class: SymbolKind.Class,
  include: SymbolKind.File,
  recipe: SymbolKind.Package,
};

export const symbols: Feature = (session) => {
  const flat = (symbol: NamedSymbol) => ({
    name: symbol.name,
    kind: KINDS[symbol.kind],
    location: session.toLocation(symbol),
  });
  session.connection.onDocumentSymbol(async ({ textDocument: { uri } }, token) => {
    const found = await session.ask(uri, "documentSymbols", { file: pathOf(uri) }, { token, background: true });
    if (!session.capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return found?.map(flat);
    return found?.map(({ name, kind, detail, range, extent }) => ({
      name: withoutIcons(name),
      kind: KINDS[kind],
      detail: withoutIcons(detail),
      range: toRange(extent),
      selectionRange: toRange(range),
    }));
  });
  session.connection.onWorkspaceSymbol(async ({ query }, token) => {
    const roots = [...new Set([...session.folders, ...session.services.map(({ root }) => root)])];
    const answers = await Promise.all(
      roots.map((root) => session.ask(uriOfPath(root), "workspaceSymbols", { query }, { token, background: true })),
    );
    // Two folders' builds may share a layer.
    const distinct = new Map(answers.flatMap((found) => found ?? []).map((found) => [JSON.stringify(found), found]));
    return [...distinct.values()].map((found) => ({
      ...flat({ ...found, name: withoutIcons(found.name) }),
      containerName: withoutIcons(posix.basename(found.file)),
    }));
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
};

/** VS Code's pickers would draw the shell's `$(name)` as an icon. A joiner of no width prevents that. */
function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u2060(");
}
