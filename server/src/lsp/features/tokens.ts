/** Semantic tokens. */
import { SemanticTokensBuilder } from "vscode-languageserver/node";
import type { Token } from "../../ide/tokens";
import { pathOf } from "../convert";
import { onStale } from "../refresh";
import type { Feature } from "../session";

const TYPES: Record<Token["kind"], string> = {
  variable: "variable",
  function: "function",
  class: "class",
  flag: "property",
  operation: "keyword",
  override: "type",
  package: "enumMember",
};

export const tokens: Feature = (session) => {
  const { semanticTokens } = session.connection.languages;
  const kinds = Object.keys(TYPES);
  semanticTokens.on(async ({ textDocument: { uri } }, token) => {
    const found = await session.ask(uri, "semanticTokens", { file: pathOf(uri) }, { token, background: true });
    const builder = new SemanticTokensBuilder();
    for (const { range, kind, write } of found ?? []) {
      const { start, end } = range;
      builder.push(start.line - 1, start.column - 1, end.column - start.column, kinds.indexOf(kind), Number(write));
    }
    return { data: builder.build().data };
  });
  onStale(session, () =>
    session.capabilities.workspace?.semanticTokens?.refreshSupport ? semanticTokens.refresh() : undefined,
  );
  const legend = { tokenTypes: Object.values(TYPES), tokenModifiers: ["declaration"] };
  return { semanticTokensProvider: { legend, full: true } };
};
