/** `bitbakeLens/appendPlans`: what Create bbappend and Override This File would write in each layer. */
import type { Position } from "vscode-languageserver/node";
import type { AppendPlans } from "../../ide/append/plans";
import { fromPosition, pathOf } from "../convert";
import type { Feature } from "../session";

export interface AppendRequest {
  uri: string;
  override?: { name?: string; position?: Position };
}

/** Its paths are URIs. */
export type AppendAnswer = AppendPlans | { refusal: string } | null;

export const appendFeature: Feature = (session) => {
  session.connection.onRequest(
    "bitbakeLens/appendPlans",
    async ({ uri, override }: AppendRequest): Promise<AppendAnswer> => {
      // Files are about to be written, or just have been.
      session.serviceFor(uri).refresh();
      const entry = override && { ...override, position: override.position && fromPosition(override.position) };
      const found = await session.ask(uri, "appendPlans", { file: pathOf(uri), override: entry });
      if (!found || "refusal" in found) return found ?? null;
      const plans = found.plans.map(({ layer, append, copy, ...rest }) => ({
        ...rest,
        layer: session.uriOf(layer),
        append: session.uriOf(append),
        copy: copy && session.uriOf(copy),
      }));
      return { ...found, plans, used: found.used && { ...found.used, file: session.uriOf(found.used.file) } };
    },
  );
  return {};
};
