/** Inlay hints. */
import { fromRange, pathOf, toPosition } from "../convert";
import { onStale } from "../refresh";
import type { Feature } from "../session";

export const hints: Feature = (session) => {
  const { inlayHint } = session.connection.languages;
  inlayHint.on(async ({ textDocument: { uri }, range }, token) => {
    const request = { file: pathOf(uri), range: fromRange(range) };
    const found = await session.ask(uri, "inlayHints", request, { token, background: true });
    // A tooltip that is a string, unlike MarkupContent, is shown as it is.
    return found?.map(({ position, label, whole }) => ({
      position: toPosition(position),
      label,
      tooltip: whole,
      paddingLeft: true,
    }));
  });
  onStale(session, () => (session.capabilities.workspace?.inlayHint?.refreshSupport ? inlayHint.refresh() : undefined));
  return { inlayHintProvider: true };
};
