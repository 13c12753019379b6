/** Hovers. */
import { withUris } from "../ide/page";
import { toRange } from "./convert";
import type { Feature } from "./session";

export const hoverFeature: Feature = (session) => {
  session.connection.onHover(async (parameters, token) => {
    const found = await session.ask(parameters.textDocument.uri, "hover", session.cursor(parameters), { token });
    if (!found) return null;
    const uris = found.files.map((file) => session.uriOf(file).replaceAll("(", "%28").replaceAll(")", "%29"));
    return { contents: { kind: "markdown", value: withUris(found.markdown, uris) }, range: toRange(found.range) };
  });
  return { hoverProvider: true };
};
