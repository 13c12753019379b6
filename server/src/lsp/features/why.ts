/** `bitbakeLens/why`: why a package is in an image. It takes every recipe, so a worker of its own answers. */
import { posix } from "node:path";
import type { CancellationToken } from "vscode-languageserver/node";
import { visible } from "../../explain/markdown";
import { whyText } from "../../queries/why/text";
import type { WhyQuestion } from "../../queries/why/why";
import { updateIndex } from "../../service/indexing";
import { Pool } from "../../service/pool";
import { UsageError } from "../../workspace/settings";
import type { Feature } from "../session";
import type { FullView } from "./hover";
import { progressIn } from "./recipe-index";

export const why: Feature = (session) => {
  session.connection.onRequest(
    "bitbakeLens/why",
    async (
      { uri, target, name }: WhyQuestion & { uri: string },
      token: CancellationToken,
    ): Promise<FullView | null> => {
      const { root, settings, buffers } = session.serviceFor(uri);
      const pool = new Pool(root, settings, 1);
      const progress = progressIn(session, "Reading recipes");
      const listener = token.onCancellationRequested(() => void pool.close());
      try {
        for (const [path, text] of buffers) pool.first.edit(path, text);
        await updateIndex(pool, progress.report);
        const { text, links } = whyText(await pool.first.request("why", { target, name }), (file) =>
          posix.basename(file),
        );
        const uris = links.map(({ start, end, file, line }) => ({
          start,
          end,
          target: `${session.uriOf(file)}#L${line}`,
        }));
        return { text, links: uris };
      } catch (error) {
        if (token.isCancellationRequested) return null;
        if (error instanceof UsageError) return { text: `${visible(error.message)}\n`, links: [] };
        throw error;
      } finally {
        listener.dispose();
        progress.end();
        if (!token.isCancellationRequested) await pool.close();
      }
    },
  );
  return {};
};
