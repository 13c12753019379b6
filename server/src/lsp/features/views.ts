/** The requests behind the status bar and the views, and the notice that their answers may have changed. */
import type { TreeNode, TreeTarget } from "../../ide/evaluation-views";
import type { Switchable } from "../../ide/alternatives";
import { pathOf } from "../convert";
import type { Feature, Session } from "../session";
import { hasViews } from "./hover";

export interface Switch {
  uri: string;
  what: Switchable;
  /** The `value` of an alternative. */
  value?: string;
  /** For the build, in place of `value`: the URI of any folder, or the values of kas files. */
  folder?: string;
  kasFiles?: string[];
}

export const viewsFeature: Feature = (session) => {
  const { connection } = session;
  const background = { background: true };
  session.on("changed", () => {
    if (hasViews(session)) void connection.sendNotification("bitbakeLens/changed");
  });
  // The status is asked for the file that the user looks at, so it also tells where they go.
  let visited: string | undefined;
  connection.onRequest<unknown, unknown>("bitbakeLens/status", async ({ uri }: { uri: string }) => {
    const moved = uri !== visited;
    visited = uri;
    if (moved && (await session.ask(uri, "visit", { file: pathOf(uri) })))
      session.emit("changed", session.serviceFor(uri), undefined);
    return session.ask(uri, "status", { file: pathOf(uri) }, background);
  });
  connection.onRequest<unknown, unknown>("bitbakeLens/alternatives", ({ uri, what }: Switch) =>
    session.ask(uri, "alternatives", { file: pathOf(uri), what }),
  );
  connection.onRequest("bitbakeLens/switch", (change: Switch) => switchTo(session, change));
  connection.onRequest<unknown, unknown>(
    "bitbakeLens/variantListing",
    ({ uri, variant }: { uri: string; variant: string }) =>
      session.ask(uri, "variantListing", { file: pathOf(uri), variant }, background),
  );
  for (const name of ["includeTree", "runTree"] as const) {
    connection.onRequest(`bitbakeLens/${name}`, async ({ uri }: { uri: string }) =>
      withTreeUris(session, (await session.ask(uri, name, { file: pathOf(uri) }, background)) ?? []),
    );
  }
  return {};
};

/** Changes no file: a switch lasts as long as the server does. */
async function switchTo(session: Session, { uri, what, value, folder, kasFiles }: Switch): Promise<void> {
  const service = session.serviceFor(uri);
  if (what === "build") {
    const buildDir = folder === undefined ? value : pathOf(folder);
    // What was tried in one build may not exist in the next.
    return session.switchTo(service, { buildDir, kasFiles, machine: undefined, distro: undefined });
  }
  if (what === "machine" || what === "distro") return session.switchTo(service, { [what]: value });
  const status = await session.ask(uri, "status", { file: pathOf(uri) });
  if (!status || "problem" in status || value === undefined) return;
  const { choices } = service;
  if (what === "multiconfig") service.choose({ ...choices, multiconfig: value });
  else if (what === "recipe") service.choose({ ...choices, recipes: { ...choices.recipes, [status.file]: value } });
  else if (status.recipe)
    service.choose({ ...choices, variants: { ...choices.variants, [status.recipe.file]: value } });
  session.emit("changed", service, undefined);
}

function withTreeUris(session: Session, roots: TreeNode[]): TreeNode[] {
  const uris = new Map<string, string>();
  const convert = (target: TreeTarget | undefined): TreeTarget | undefined => {
    if (!target) return undefined;
    const file = uris.get(target.file) ?? session.uriOf(target.file);
    uris.set(target.file, file);
    return { ...target, file };
  };
  const visit = (node: TreeNode): TreeNode => ({
    ...node,
    target: convert(node.target),
    from: convert(node.from),
    children: node.children.map(visit),
  });
  return roots.map(visit);
}
