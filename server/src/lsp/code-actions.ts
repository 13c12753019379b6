/** Gives code actions the form that the editor understands: one that has no literals gets commands that edit. */
import * as lsp from "vscode-languageserver/node";
import { pathOf } from "./convert";
import type { Session } from "./session";

const APPLY_FIX = "bitbakeLens.applyFix";

type Action = lsp.CodeAction & { edit: lsp.WorkspaceEdit };

/** The one argument of the command. */
interface Fix {
  uri: string;
  version: number | undefined;
  edit: lsp.WorkspaceEdit;
}

export function offerCodeActions(
  session: Session,
  actionsFor: (parameters: lsp.CodeActionParams, token: lsp.CancellationToken) => Promise<Action[]>,
): (client: lsp.ClientCapabilities) => lsp.ServerCapabilities {
  session.connection.onCodeAction(async (parameters, token) => {
    const { uri } = parameters.textDocument;
    const version = session.documents.get(uri)?.version;
    const actions = await actionsFor(parameters, token);
    if (takesLiterals(session.capabilities)) return actions;
    return actions.map(({ title, edit }) => lsp.Command.create(title, APPLY_FIX, { uri, version, edit } satisfies Fix));
  });
  session.connection.onExecuteCommand(async ({ command, arguments: given }) => {
    const { uri, version, edit } = (given?.[0] ?? {}) as Partial<Fix>;
    if (command !== APPLY_FIX || typeof uri !== "string" || !edit)
      throw new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, `${command} is no command of a code action.`);
    if (session.documents.get(uri)?.version !== version)
      throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, `${pathOf(uri)} has changed since the fix.`);
    await session.connection.workspace.applyEdit(edit);
    return null;
  });
  return (client) =>
    takesLiterals(client)
      ? { codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] } }
      : { codeActionProvider: true, executeCommandProvider: { commands: [APPLY_FIX] } };
}

function takesLiterals(client: lsp.ClientCapabilities): boolean {
  return client.textDocument?.codeAction?.codeActionLiteralSupport !== undefined;
}
