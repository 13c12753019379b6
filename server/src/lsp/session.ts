/** What the features of the protocol share: the open documents, and the service behind each workspace folder. */
import { EventEmitter } from "node:events";
import fs from "node:fs";
import { posix } from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import * as lsp from "vscode-languageserver/node";
import type { Cursor, Location } from "../analysis/locations";
import { ancestors, fromHostPath, isWithin, toHostPath } from "../host/paths";
import type { ParametersOf, RequestName, ResultOf } from "../service/requests";
import { Service } from "../service/service";
import { UsageError, type Settings } from "../workspace/settings";
import { fromPosition, pathOf, toRange, uriOfPath } from "./convert";
import { settingsFrom, type ClientOptions } from "./settings";

/** A part of the protocol. It registers its handlers, and gives the capabilities that they make. */
export type Feature = (session: Session) => lsp.ServerCapabilities | DependingOnClient;
type DependingOnClient = (client: lsp.ClientCapabilities) => lsp.ServerCapabilities;

interface Events {
  /** Answers may have changed: by an edit to the document `uri`, or else by the disk, the settings or a choice. */
  changed: [service: Service, uri: string | undefined];
  closed: [uri: string];
  started: [service: Service];
  /** Its folder has left the workspace. */
  removed: [service: Service];
}

/** What the user has switched to in the status bar. It outlives a change of settings, and is never written down. */
export type Switches = Pick<Settings, "buildDir" | "kasFiles" | "machine" | "distro">;

export class Session extends EventEmitter<Events> {
  readonly documents = new lsp.TextDocuments(TextDocument);
  capabilities: lsp.ClientCapabilities = {};
  folders: string[] = [];
  private options: ClientOptions = {};
  private readonly byRoot = new Map<string, Service>();
  private readonly owners = new Map<string, Service>();
  private readonly switches = new Map<Service, Switches>();
  /** The editor's URIs of open documents, by canonical path. */
  private readonly openUris = new Map<string, string>();
  private readonly told = new Set<string>();

  constructor(readonly connection: lsp.Connection) {
    super();
    this.documents.onDidChangeContent(({ document }) => this.update(document.uri, document.getText()));
    this.documents.onDidClose(({ document }) => this.update(document.uri, undefined));
    this.documents.onDidSave(({ document }) => this.refresh([document.uri]));
    this.documents.listen(connection);
  }

  get services(): Service[] {
    return [...this.byRoot.values()];
  }

  /** Whether a document is a file, and not, say, its old version in a diff. */
  static isFile(uri: string): boolean {
    return uri.startsWith("file:");
  }

  /** The service of the folder that holds the document. One outside every folder goes with the first, as a layer may. */
  serviceFor(uri: string): Service {
    const path = pathOf(uri);
    const holder = this.folders.filter((folder) => isWithin(folder, path)).sort((a, b) => b.length - a.length)[0];
    return this.owners.get(uri) ?? this.serviceAt(holder ?? this.folders[0] ?? looseRoot(path));
  }

  serviceAt(root: string): Service {
    const running = this.byRoot.get(root);
    if (running) return running;
    const started = new Service(root, settingsFrom(root, this.options), true);
    this.byRoot.set(root, started);
    started.on("changed", () => this.emit("changed", started, undefined));
    started.on("replaced", (reason) =>
      this.connection.console.warn(`Evaluation was started again, because ${reason}.`),
    );
    for (const document of this.documents.all()) {
      if (Session.isFile(document.uri)) started.edit(pathOf(document.uri), document.getText());
    }
    this.emit("started", started);
    return started;
  }

  /**
   * Asks about a document. Undefined when the set-up is wrong and the user was told. Once `token` is cancelled, it
   * rejects with the protocol's error for that.
   */
  async ask<Name extends RequestName>(
    uri: string,
    name: Name,
    parameters: ParametersOf<Name>,
    { token, background }: { token?: lsp.CancellationToken; background?: boolean } = {},
  ): Promise<ResultOf<Name> | undefined> {
    if (token?.isCancellationRequested) throw cancelled();
    if (!Session.isFile(uri)) return undefined;
    const abort = new AbortController();
    const listener = token?.onCancellationRequested(() => abort.abort());
    try {
      return await this.serviceFor(uri).request(name, parameters, { background, signal: abort.signal });
    } catch (error) {
      if (abort.signal.aborted) throw cancelled();
      if (error instanceof UsageError) this.tellOnce(error.message);
      else this.connection.console.error(`${name} failed: ${(error as Error).message}`);
      return undefined;
    } finally {
      listener?.dispose();
    }
  }

  cursor({ textDocument, position }: lsp.TextDocumentPositionParams): Cursor {
    return { file: pathOf(textDocument.uri), position: fromPosition(position) };
  }

  /** The URI of a canonical path. A file that was reached through a symbolic link keeps the editor's name for it. */
  uriOf(file: string): string {
    const linked = this.folders
      .map((folder) => [folder, canonical(folder)] as const)
      .find(([, real]) => isWithin(real, file));
    return this.openUris.get(file) ?? uriOfPath(linked ? linked[0] + file.slice(linked[1].length) : file);
  }

  toLocation({ file, range }: Location): lsp.Location {
    return { uri: this.uriOf(file), range: toRange(range) };
  }

  configure(options: ClientOptions): void {
    const build = (root: string): string => {
      const { buildDir, kasFiles } = settingsFrom(root, this.options);
      return JSON.stringify([buildDir, kasFiles]);
    };
    const before = this.services.map(({ root }) => build(root));
    this.options = { ...this.options, ...options };
    this.told.clear();
    for (const [index, service] of this.services.entries()) {
      // A setting that names another build is the later choice.
      if (build(service.root) !== before[index]) this.switches.delete(service);
      this.switchTo(service, {});
    }
  }

  /** A key that is present but undefined goes back to what the settings and files say. */
  switchTo(service: Service, changes: Switches): void {
    const switches = { ...this.switches.get(service), ...changes };
    const settings = settingsFrom(service.root, this.options);
    this.switches.set(service, switches);
    const { buildDir, kasFiles } = (switches.buildDir ?? switches.kasFiles) ? switches : settings;
    service.configure({ ...settings, ...switches, buildDir, kasFiles });
    this.emit("changed", service, undefined);
  }

  refresh(uris: string[]): void {
    for (const service of this.services)
      service.refresh(uris.filter((uri) => Session.isFile(uri)).map((uri) => pathOf(uri)));
  }

  async setFolders(folders: string[]): Promise<void> {
    this.folders = folders;
    this.owners.clear();
    const gone = this.services.filter(({ root }) => !folders.includes(root));
    for (const service of gone) {
      this.byRoot.delete(service.root);
      this.switches.delete(service);
      this.emit("removed", service);
    }
    for (const { uri } of this.documents.all())
      if (Session.isFile(uri)) this.emit("changed", this.serviceFor(uri), uri);
    await Promise.all(gone.map((service) => service.close()));
  }

  async close(): Promise<void> {
    this.removeAllListeners();
    await Promise.all(this.services.map((service) => service.close()));
  }

  /** Every service hears of every edit, since one folder's build may use another's layer. */
  private update(uri: string, text: string | undefined): void {
    if (!Session.isFile(uri)) return;
    const path = pathOf(uri);
    const owner = this.serviceFor(uri);
    if (text === undefined) {
      this.owners.delete(uri);
      this.openUris.delete(canonical(path));
      this.emit("closed", uri);
    } else if (!this.owners.has(uri)) {
      this.owners.set(uri, owner);
      this.openUris.set(canonical(path), uri);
    }
    for (const service of this.services) {
      service.edit(path, text);
      this.emit("changed", service, text === undefined ? undefined : uri);
    }
  }

  private tellOnce(message: string): void {
    // A mistake in an open file is underlined there, and changes with every keystroke.
    if ([...this.openUris.keys()].some((file) => message.startsWith(`${toHostPath(file)}:`))) return;
    if (!this.told.has(message))
      void this.connection.sendNotification(lsp.ShowMessageNotification.type, {
        type: lsp.MessageType.Warning,
        message: `BitBake Lens: ${message}`,
      });
    this.told.add(message);
  }
}

function cancelled(): lsp.ResponseError {
  return new lsp.ResponseError(lsp.LSPErrorCodes.RequestCancelled, "The request was cancelled.");
}

function canonical(path: string): string {
  try {
    return fromHostPath(fs.realpathSync(toHostPath(path)));
  } catch {
    return path;
  }
}

/** With no folder open, a file's own build or layer is its workspace. */
function looseRoot(path: string): string {
  const has = (folder: string, name: string): boolean => fs.existsSync(toHostPath(`${folder}/conf/${name}`));
  return (
    ancestors(path).find((folder) => has(folder, "layer.conf") || has(folder, "bblayers.conf")) ?? posix.dirname(path)
  );
}
