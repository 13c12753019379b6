/** Go to definition. */
import type { Feature } from "../session";

export const definition: Feature = (session) => {
  session.connection.onDefinition(async (parameters, token) => {
    const found = await session.ask(parameters.textDocument.uri, "definition", session.cursor(parameters), { token });
    return found?.map((location) => session.toLocation(location));
  });
  return { definitionProvider: true };
};
