// The language server's life: started by the first BitBake or kas file, restarted when what it was started with changes.
import { Disposable, EventEmitter, extensions, Uri, workspace, type TextDocument } from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  TransportKind,
  type Middleware,
} from "vscode-languageclient/node";
import { looksLikeKas } from "../../server/src/syntax/kas-files";
import { hasSharedExtension, isBitBakeFile } from "./ownership";
import { affectsSettings, readSettings } from "./settings";
import { putHoverFirst, withoutItsCompletions, YOCTO_EXTENSION } from "./yocto-extension";

export class Server implements Disposable {
  /** The same object across restarts, so handlers registered on it stay. A request starts the server if need be. */
  readonly client: LanguageClient;
  private readonly started = new EventEmitter<void>();
  /** Fires after each start, restarts included: the server then remembers nothing that it was told. */
  readonly onDidStart = this.started.event;
  private readonly subscriptions: Disposable;
  private wanted = false;
  private buildDir: string | undefined;
  private lastChange = Promise.resolve();

  constructor(module: string) {
    this.client = new LanguageClient(
      "bitbakeLens",
      "BitBake Lens",
      // The transport adds --node-ipc and --clientProcessId.
      { module, args: ["lsp"], transport: TransportKind.ipc },
      {
        documentSelector: [{ language: "bitbake", scheme: "file" }],
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: { ...withholdForeignFiles, ...withoutItsCompletions() },
        markdown: { isTrusted: { enabledCommands: ["bitbakeLens.showFullView", "bitbakeLens.overrideFile"] } },
        initializationOptions: () => {
          const settings = readSettings();
          this.wanted = true;
          this.buildDir = settings.buildDir;
          return { buildDir: settings.buildDir, trusted: workspace.isTrusted, settings };
        },
      },
    );
    this.subscriptions = Disposable.from(
      this.started,
      this.client.onDidChangeState(({ newState }) => {
        if (newState === State.Running) this.started.fire();
      }),
      this.onDidStart(() => void putHoverFirst(this.client)),
      workspace.onDidOpenTextDocument((document) => this.startFor(document)),
      workspace.onDidGrantWorkspaceTrust(() => void this.restart()),
      workspace.onDidChangeConfiguration((event) => {
        if (affectsSettings(event)) void this.enqueue(() => this.sendSettings());
      }),
    );
    for (const document of workspace.textDocuments) this.startFor(document);
  }

  restart(): Promise<void> {
    return this.enqueue(() => this.replaceProcess());
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      if (this.client.isRunning()) await this.client.stop();
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private startFor(document: TextDocument): void {
    if (this.wanted) return;
    if (document.languageId === "bitbake" ? isForeign(document.uri) : !isKasDocument(document)) return;
    this.wanted = true;
    void this.enqueue(() => this.client.start());
  }

  private async replaceProcess(): Promise<void> {
    if (!this.wanted) return;
    // A server too busy to shut down is killed by the client, which then reports a timeout.
    if (this.client.isRunning()) await this.client.stop().catch(() => undefined);
    await this.client.start();
  }

  private async sendSettings(): Promise<void> {
    const bitbakeLens = readSettings();
    if (bitbakeLens.buildDir !== this.buildDir) await this.replaceProcess();
    else if (this.client.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: { bitbakeLens } });
    }
  }

  /** The client refuses to stop while it starts, so changes take turns. */
  private enqueue(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange.then(change).catch((error: unknown) => {
      this.client.error("The server could not be started or stopped.", error, false);
    });
    return this.lastChange;
  }
}

const withholdForeignFiles: Middleware = {
  sendNotification: (type, next, params) => (namesForeignFile(params) ? Promise.resolve() : next(type, params)),
  sendRequest: (type, params, token, next) =>
    namesForeignFile(params) ? Promise.resolve(null as never) : next(type, params, token),
};

export function isKasDocument(document: TextDocument): boolean {
  return document.languageId === "yaml" && document.uri.scheme === "file" && looksLikeKas(document.getText());
}

function namesForeignFile(params: unknown): boolean {
  const uri = (params as { textDocument?: { uri?: string } } | undefined)?.textDocument?.uri;
  return uri !== undefined && isForeign(Uri.parse(uri));
}

/**
 * The Yocto Project's extension shares our language id and gives it to files by their extension alone; we must not
 * report errors in an nginx.conf for that. Without it, such a file has the language because the user chose so.
 */
export function isForeign({ fsPath }: Uri): boolean {
  const shared = extensions.getExtension(YOCTO_EXTENSION) !== undefined;
  return shared && hasSharedExtension(fsPath) && !isBitBakeFile(fsPath);
}
