/** `bitbakeLens/rebuilds`: what the unsaved and uncommitted changes rebuild of a target. */
import type { Count } from "../../queries/rebuilds/counts";
import { causeTree, type CauseNode } from "../../queries/rebuilds/tree";
import { RebuildCounter, type Counted } from "../../service/rebuilds/counter";
import type { Service } from "../../service/service";
import { pathOf } from "../convert";
import { Session, type Feature } from "../session";
import { progressIn } from "./recipe-index";

export interface RebuildsParameters {
  /** Any document of the workspace folder. */
  uri: string;
  target?: string;
  /** Something that the server does not hear of may have changed, such as a patch or the commit. */
  rescan?: boolean;
}

export interface RebuildsAnswer extends Count {
  state: Counted["state"];
  /** Why it failed. */
  message?: string;
  causes: CauseNode[];
}

export const rebuilds: Feature = (session) => {
  const counters = new Map<Service, RebuildCounter>();
  const counterOf = (service: Service): RebuildCounter => {
    const known = counters.get(service);
    if (known) return known;
    const counter = new RebuildCounter(service, () => progressIn(session, "Counting rebuilds"));
    service.on("changed", (paths) => counter.noteDiskChange(paths));
    service.on("closed", () => void (counters.delete(service) && counter.close()));
    counters.set(service, counter);
    return counter;
  };
  session.on("changed", (service, uri) => uri !== undefined && counters.get(service)?.noteEdit());
  session.documents.onDidSave(({ document: { uri } }) => {
    for (const counter of counters.values()) if (Session.isFile(uri)) counter.noteDiskChange([pathOf(uri)]);
  });

  session.connection.onRequest<unknown, unknown>(
    "bitbakeLens/rebuilds",
    async ({ uri, target, rescan }: RebuildsParameters) => {
      if (!Session.isFile(uri)) return null;
      const counter = counterOf(session.serviceFor(uri));
      if (rescan) counter.noteDiskChange();
      const counted = await counter.count(typeof target === "string" && target.trim() ? target : undefined);
      if (counted.state !== "counted") return { ...counted, tasks: 0, recipes: 0, causes: [] } satisfies RebuildsAnswer;
      const { tasks, recipes } = counted.found;
      const causes = causeTree(counted.found).map((node) => withUris(session, node));
      return { state: "counted", tasks, recipes, causes } satisfies RebuildsAnswer;
    },
  );
  session.connection.onRequest<unknown, unknown>("bitbakeLens/likelyTargets", ({ uri }: { uri: string }) =>
    session.ask(uri, "likelyTargets", undefined),
  );
  return {};
};

function withUris(session: Session, { target, children, ...node }: CauseNode): CauseNode {
  return {
    ...node,
    target: target && { ...target, file: session.uriOf(target.file) },
    children: children.map((child) => withUris(session, child)),
  };
}
