// The BitBake file that the status bar and the views speak of, and when they should ask about it again.
import { commands, Disposable, EventEmitter, window, workspace, type TextDocument } from "vscode";
import type { Alternative, Switchable } from "../../server/src/ide/alternatives";
import { isForeign, isKasDocument, type Server } from "./server";

/** The views wait for a pause in typing, so that hovers and diagnostics never wait for them. */
const PAUSE_MS = 250;

export class Focus implements Disposable {
  /** The last BitBake or kas file that was active. It stays while the user looks at something else. */
  document: TextDocument | undefined;
  private readonly answers = new EventEmitter<void>();
  private readonly either = new EventEmitter<void>();
  /** Fires after an edit, a change on disk or a switch. */
  readonly onDidChangeAnswers = this.answers.event;
  /** Fires then too, and when another editor becomes active. */
  readonly onDidChange = this.either.event;
  private readonly subscriptions: Disposable;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const soon = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.answers.fire(), PAUSE_MS);
    };
    // The server then tells us of changes, and puts links to our commands into hovers.
    server.client.registerFeature({
      fillClientCapabilities(capabilities) {
        capabilities.experimental = { ...(capabilities.experimental as object | undefined), bitbakeLensViews: true };
      },
      initialize: () => undefined,
      getState: () => ({ kind: "static" }),
      clear: () => undefined,
    });
    this.subscriptions = Disposable.from(
      this.answers,
      this.either,
      this.answers.event(() => this.either.fire()),
      server.client.onNotification("bitbakeLens/changed", soon),
      server.onDidStart(soon),
      window.onDidChangeActiveTextEditor(() => this.follow()),
      // A .conf or .inc gets its language only after it has opened.
      workspace.onDidOpenTextDocument(() => this.follow()),
      workspace.onDidCloseTextDocument(() => this.follow()),
    );
    this.follow();
  }

  /** Undefined while the server is not running, and where it has no answer. */
  async ask<Result>(name: string, parameters: object = {}): Promise<Result | undefined> {
    const request = { uri: this.document?.uri.toString(), ...parameters };
    const { client } = this.server;
    if (request.uri === undefined || !client.isRunning()) return undefined;
    // A request fails when the server restarts, after which everything is asked again.
    return (await client.sendRequest<Result | null>(`bitbakeLens/${name}`, request).catch(() => null)) ?? undefined;
  }

  async alternatives(what: Switchable): Promise<{ uri: string; alternatives: Alternative[] } | undefined> {
    const uri = this.document?.uri.toString();
    if (uri === undefined) return void window.showInformationMessage("Open a BitBake file first.");
    return { uri, alternatives: (await this.ask<Alternative[]>("alternatives", { uri, what })) ?? [] };
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private follow(): void {
    const active = window.activeTextEditor?.document;
    const isBitBake = active?.languageId === "bitbake" && active.uri.scheme === "file" && !isForeign(active.uri);
    if (active && (isBitBake || isKasDocument(active))) {
      if (!this.document) void commands.executeCommand("setContext", "bitbakeLens.active", true);
      this.document = active;
    } else if (this.document?.isClosed) this.document = undefined;
    this.either.fire();
  }
}

/** Keeps `$(name)` in text from metadata from turning into an icon. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\((?=[\w~-]+\))/g, "\\$&");
}
