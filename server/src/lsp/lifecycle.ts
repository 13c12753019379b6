/** Keeps messages from the features before `initialize` and after `shutdown`, and answers as the protocol says. */
import * as lsp from "vscode-languageserver/node";

type Phase = "new" | "running" | "ended";

export function lifecycle(writer: lsp.MessageWriter): lsp.MessageStrategy {
  let phase: Phase = "new";
  return {
    handleMessage(message, next) {
      if (lsp.Message.isRequest(message)) {
        const refusal = refusalOf(phase, message.method);
        if (refusal) {
          const response: lsp.ResponseMessage = { jsonrpc: message.jsonrpc, id: message.id, error: refusal.toJson() };
          return writer.write(response);
        }
        phase = message.method === "shutdown" ? "ended" : "running";
      } else if (lsp.Message.isNotification(message) && phase !== "running" && message.method !== "exit") return;
      return next(message);
    },
  };
}

function refusalOf(phase: Phase, method: string): lsp.ResponseError | undefined {
  const { InvalidRequest, ServerNotInitialized } = lsp.ErrorCodes;
  if (phase === "ended") return new lsp.ResponseError(InvalidRequest, "The server has been shut down.");
  if (method === "initialize")
    return phase === "new" ? undefined : new lsp.ResponseError(InvalidRequest, "The server is initialized already.");
  return phase === "new" ? new lsp.ResponseError(ServerNotInitialized, "Send initialize first.") : undefined;
}
