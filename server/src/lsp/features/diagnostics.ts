/** Pushes findings to the editor after each change, and offers their fixes as code actions. */
import { posix } from "node:path";
import * as lsp from "vscode-languageserver/node";
import type { Finding } from "../../diagnostics/rule";
import { SEVERITIES } from "../../diagnostics/severity";
import { listed } from "../../diagnostics/wording";
import { visible } from "../../explain/markdown";
import type { Service } from "../../service/service";
import { offerCodeActions } from "../code-actions";
import { pathOf, toRange } from "../convert";
import { Session, type Feature } from "../session";

/** A keystroke may change the findings in any open file, but seldom does. The others wait for a pause in the typing. */
const PAUSE_MS = 300;

export const diagnostics: Feature = (session) => {
  const publisher = new Publisher(session);
  session.on("changed", (service, uri) => publisher.schedule(service, uri));
  session.on("closed", (uri) => publisher.forget(uri));
  session.on("removed", (service) => publisher.showConfiguration(service, []));
  return offerCodeActions(session, async ({ textDocument: { uri }, range, context }, token) => {
    if (context.only && !context.only.includes(lsp.CodeActionKind.QuickFix)) return [];
    const found = publisher.current(uri) ?? (await session.ask(uri, "findings", { file: pathOf(uri) }, { token }));
    return (found ?? [])
      .filter(({ range: { start, end } }) => start.line <= range.end.line + 1 && range.start.line + 1 <= end.line)
      .flatMap((finding) => finding.fixes.map((fix) => ({ finding, fix })))
      .sort((a, b) => Number(a.fix.kind === "silence") - Number(b.fix.kind === "silence"))
      .map(({ finding, fix }) => ({
        // VS Code draws $(name) in a title as an icon.
        title: visible(fix.title).replaceAll("$(", "$\u200b("),
        kind: lsp.CodeActionKind.QuickFix,
        isPreferred: fix.kind === "safe",
        diagnostics: [toDiagnostic(session, finding)],
        edit: { changes: { [uri]: fix.edits.map((edit) => ({ range: toRange(edit.range), newText: edit.text })) } },
      }));
  });
};

class Publisher {
  /** The documents whose findings are out of date, the most urgent first. */
  private waiting: string[] = [];
  private running: { uri: string; cancellation: lsp.CancellationTokenSource } | undefined;
  private readonly published = new Map<string, Finding[]>();
  /** By service: the files that are not open, but show what is wrong with its configuration. */
  private readonly elsewhere = new WeakMap<Service, Set<string>>();
  /** The documents that have changed themselves since their last findings. */
  private readonly edited = new Set<string>();
  private pause: NodeJS.Timeout | undefined;
  private working = false;

  constructor(private readonly session: Session) {}

  /** Undefined while they are out of date. */
  current(uri: string): Finding[] | undefined {
    return this.waiting.includes(uri) || this.running?.uri === uri ? undefined : this.published.get(uri);
  }

  schedule(service: Service, edited: string | undefined): void {
    const { session, running } = this;
    const open = session.documents.keys().filter((uri) => Session.isFile(uri) && session.serviceFor(uri) === service);
    const first = open.filter((uri) => uri === edited);
    this.waiting = [...new Set([...first, ...this.waiting, ...open])];
    if (running && open.includes(running.uri)) running.cancellation.cancel();
    for (const uri of first) this.edited.add(uri);
    if (first.length > 0) {
      clearTimeout(this.pause);
      this.pause = setTimeout(() => ((this.pause = undefined), this.start()), PAUSE_MS);
    }
    this.start();
  }

  forget(uri: string): void {
    this.waiting = this.waiting.filter((other) => other !== uri);
    if (this.running?.uri === uri) this.running.cancellation.cancel();
    this.edited.delete(uri);
    this.published.delete(uri);
    this.send(uri, []);
  }

  private start(): void {
    if (this.working) return;
    this.working = true;
    // Edits that arrive together are answered once.
    setImmediate(() => void this.work());
  }

  private next(): string | undefined {
    const due = this.waiting.find((uri) => !this.pause || this.edited.has(uri));
    this.waiting = this.waiting.filter((uri) => uri !== due);
    return due;
  }

  private async work(): Promise<void> {
    const { session } = this;
    for (let uri = this.next(); uri !== undefined; uri = this.next()) {
      const version = session.documents.get(uri)?.version;
      const cancellation = new lsp.CancellationTokenSource();
      const options = { token: cancellation.token, background: true };
      this.running = { uri, cancellation };
      const found = await this.findingsIn(uri, options).catch(() => undefined);
      this.running = undefined;
      if (cancellation.token.isCancellationRequested) continue;
      this.edited.delete(uri);
      this.published.set(uri, found ?? []);
      this.send(uri, found ?? [], version);
      const service = session.serviceFor(uri);
      if (this.waiting.some((other) => session.serviceFor(other) === service)) continue;
      const general =
        (await session.ask(uri, "configurationFindings", undefined, { background: true })) ??
        (await session.ask(uri, "setupFindings", undefined));
      if (session.services.includes(service)) this.showConfiguration(service, general ?? []);
    }
    this.working = false;
  }

  private async findingsIn(uri: string, options: Parameters<Session["ask"]>[3]): Promise<Finding[] | undefined> {
    const { session } = this;
    return (
      (await session.ask(uri, "findings", { file: pathOf(uri) }, options)) ??
      (await session.ask(uri, "setupFindings", undefined, options))?.filter(({ file }) => session.uriOf(file) === uri)
    );
  }

  /** A broken configuration stops every recipe, so it is shown although its files are not open. */
  showConfiguration(service: Service, found: Finding[]): void {
    const { session } = this;
    const grave = found.filter(({ severity }) => severity === "error" || severity === "warning");
    const uris = new Set(grave.map(({ file }) => session.uriOf(file)));
    for (const uri of new Set([...uris, ...(this.elsewhere.get(service) ?? [])])) {
      const own = grave.filter(({ file }) => session.uriOf(file) === uri);
      if (!session.documents.get(uri)) this.send(uri, own);
    }
    this.elsewhere.set(service, uris);
  }

  private send(uri: string, found: Finding[], version?: number): void {
    const { session } = this;
    const converted = found.map((finding) => toDiagnostic(session, finding));
    void session.connection.sendDiagnostics({ uri, version, diagnostics: converted });
  }
}

function toDiagnostic(session: Session, finding: Finding): lsp.Diagnostic {
  const { range, severity, code, message, related, recipes } = finding;
  const through = recipes.length > 0 ? ` (with ${listed(recipes.map((path) => posix.basename(path)))})` : "";
  return {
    range: toRange(range),
    severity: (SEVERITIES.indexOf(severity) + 1) as lsp.DiagnosticSeverity,
    code,
    source: "bblens",
    message: visible(message + through),
    relatedInformation: related.map((line) => ({ location: session.toLocation(line), message: visible(line.message) })),
  };
}
