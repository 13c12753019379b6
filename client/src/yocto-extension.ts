// Lives with the Yocto Project's extension, which has hovers and completions for the same language.
import { commands, CompletionItemKind, extensions, type CompletionItem, type CompletionList } from "vscode";
import { HoverRequest, type DynamicFeature, type LanguageClient, type Middleware } from "vscode-languageclient/node";

export const YOCTO_EXTENSION = "yocto-project.yocto-bitbake";

/** The characters at which VS Code asks it for completions too. */
const ITS_TRIGGERS = [":", "["];

/** VS Code shows first the hover of the provider that was registered last. So ours is registered again after theirs. */
export async function putHoverFirst(client: LanguageClient): Promise<void> {
  const other = extensions.getExtension(YOCTO_EXTENSION);
  if (!other || other.isActive) return;
  // The BitBake file that started us has started it too, and it is active once its providers are there.
  await other.activate().then(undefined, () => undefined);
  if (!client.isRunning()) return;
  // The client calls itself running a moment before it has registered its own providers.
  await client.start();
  const capabilities = client.initializeResult?.capabilities ?? {};
  const hovers = client.getFeature(HoverRequest.method) as DynamicFeature<unknown>;
  hovers.clear();
  hovers.initialize(capabilities, client.clientOptions.documentSelector);
}

/** Leaves out the completions that it offers too, since VS Code joins the lists of all providers as they are. */
export function withoutItsCompletions(): Middleware {
  /** VS Code cannot be asked for one provider's list alone, so our question comes back to us, once. */
  const echoes = new Set<string>();
  return {
    async provideCompletionItem(document, position, context, token, next) {
      const place = JSON.stringify([document.uri.toString(), document.version, position]);
      if (echoes.delete(place)) return [];
      const { triggerCharacter } = context;
      const shared = !triggerCharacter || ITS_TRIGGERS.includes(triggerCharacter);
      const ours = await next(document, position, context, token);
      if (!shared || !extensions.getExtension(YOCTO_EXTENSION)?.isActive || !Array.isArray(ours) || ours.length === 0)
        return ours;

      echoes.add(place);
      const others = await commands
        .executeCommand<CompletionList>(
          "vscode.executeCompletionItemProvider",
          document.uri,
          position,
          triggerCharacter,
        )
        .then(undefined, () => undefined);
      echoes.delete(place);
      // Where no provider answers, VS Code falls back on the words of the text.
      const taken = new Set(others?.items.filter(({ kind }) => kind !== CompletionItemKind.Text).map(labelOf));
      const left = ours.filter((item) => !taken.has(labelOf(item)));
      // Its entries sort by their names, so ours of the usual rank must too, and the lesser ones after them.
      for (const item of left) item.sortText = item.sortText?.replace(/^[2-9]/, "~$&").replace(/^1/, "");
      return left;
    },
  };
}

function labelOf({ label }: CompletionItem): string {
  return typeof label === "string" ? label : label.label;
}
