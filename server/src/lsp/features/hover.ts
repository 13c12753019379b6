/** Hovers, and the full view behind them. */
import { asPlainText } from "../../explain/markdown";
import { withUris, type Topic } from "../../explain/writer";
import { pathOf, toRange } from "../convert";
import type { Feature, Session } from "../session";
import { asRecord } from "../settings";

export interface FullView {
  text: string;
  /** Offsets into the text, and URIs that end in `#L<line>`. */
  links: { start: number; end: number; target: string }[];
}

/** For this long after an edit, a hover does not wait for the variants that have yet to be finalised. */
const TYPING_MS = 300;

export const hoverFeature: Feature = (session) => {
  const seen = new WeakSet<object>();
  let lastEdit = -Infinity;
  session.documents.onDidChangeContent(({ document }) => {
    // The first of a document's changes is its opening.
    if (seen.has(document)) lastEdit = performance.now();
    seen.add(document);
  });

  session.connection.onHover(async (parameters, token) => {
    const { uri } = parameters.textDocument;
    // The editor lists its formats in the order that it prefers them.
    const plain = session.capabilities.textDocument?.hover?.contentFormat?.[0] === "plaintext";
    const options = {
      allVariants: performance.now() - lastEdit > TYPING_MS,
      viewOf: hasViews(session) && !plain ? uri : undefined,
    };
    const found = await session.ask(uri, "hover", { ...session.cursor(parameters), ...options }, { token });
    if (!found) return null;
    const uris = found.files.map((file) => session.uriOf(file).replaceAll("(", "%28").replaceAll(")", "%29"));
    const markdown = withUris(found.markdown, uris);
    const kind = plain ? "plaintext" : "markdown";
    return { contents: { kind, value: plain ? asPlainText(markdown) : markdown }, range: toRange(found.range) };
  });

  session.connection.onRequest("bitbakeLens/fullView", async ({ uri, topic }: { uri: string; topic: Topic }) => {
    const view = await session.ask(uri, "fullView", { file: pathOf(uri), topic }, { background: true });
    if (!view) return null;
    const uris = view.files.map((file) => session.uriOf(file));
    const links = view.links.map(({ start, end, file, line }) => ({
      start,
      end,
      target: `${uris[file] ?? ""}#L${line}`,
    }));
    return { text: view.text, links } satisfies FullView;
  });
  return { hoverProvider: true };
};

/** Whether the editor is our own client, which has the commands and views. */
export function hasViews({ capabilities }: Session): boolean {
  return asRecord(capabilities.experimental).bitbakeLensViews === true;
}
