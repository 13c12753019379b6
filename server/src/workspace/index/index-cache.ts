/** What the recipe index keeps: each recipe's summaries, with the facts about files on which they rest. */
import manifest from "../../../../package.json";
import { passedThrough } from "../../evaluate/environment";
import type { Summary } from "../../graph/summary";
import type { Files } from "../../host/files";
import { isKernelFile, isWithin } from "../../host/paths";
import type { Reads } from "../file-tree";
import { ASPECTS, observe, type Fact } from "../observed";
import type { Workspace } from "../workspace";

export type { Fact };

export interface IndexEntry {
  /** The recipe's bbappends, in each multiconfig. */
  appends: string;
  facts: Fact[];
  summaries: Summary[];
}

export interface StoredIndex {
  /** What the configuration and the Python libraries read. Every entry rests on these too. */
  facts: Fact[];
  entries: Map<string, IndexEntry>;
}

/** Raise it when a summary changes its shape or meaning. */
const FORMAT = 3;
/** These differ from one shell or login to the next. */
const FLEETING = /^(?:PWD|OLDPWD|TERM|SSH_\w+)$/;
/** A build writes here all the time. */
const OUTPUT_FOLDERS = ["TMPDIR", "BB_CACHEDIR", "PERSISTENT_DIR", "DL_DIR", "SSTATE_DIR"];

/** The files as they are and as git has them have a cache each, lest they evict each other. Either may read both. */
export function cacheKeys(workspace: Workspace): [own: string, other: string] {
  const key = indexKey(workspace);
  return "earlier" in workspace.settings ? [`earlier ${key}`, key] : [key, `earlier ${key}`];
}

/** All that an index depends on besides files. */
export function indexKey({ layout, settings }: Workspace): string {
  const { environment, machine, distro, proposals, pythonOff } = settings;
  const passed = passedThrough(environment, layout.dialect).filter((name) => !FLEETING.test(name));
  const values = passed.sort().map((name) => [name, environment[name]]);
  const { builds, ...used } = layout;
  return JSON.stringify([FORMAT, manifest.version, used, machine, distro, proposals, pythonOff, values]);
}

/** The caches of one workspace rest on much the same files. */
const observations = new WeakMap<Workspace, { revision: number; known: Map<string, Fact> }>();

/**
 * Makes and checks facts. Equal ones are one object, which a cache stores once.
 * It looks at each path once, so it must not outlive a change to the files.
 */
export class Facts {
  private readonly known: Map<string, Fact>;
  private readonly counterparts = new WeakMap<Fact, Fact>();
  private readonly noise: string[];
  private readonly files: Files;

  constructor(workspace: Workspace) {
    const { tree, layout, revision } = workspace;
    const before = observations.get(workspace);
    this.known = before?.revision === revision ? before.known : new Map<string, Fact>();
    observations.set(workspace, { revision, known: this.known });
    const configurations = workspace.build().configurations();
    const inputs = [layout.buildDir, ...configurations.flatMap(({ layers }) => layers)].map((path) =>
      tree.identify(path),
    );
    const outputs = configurations
      .flatMap(({ store }) => OUTPUT_FOLDERS.map((name) => store.text(name)))
      .filter((folder) => folder.startsWith("/"))
      .map((folder) => tree.identify(folder))
      .filter((folder) => !inputs.some((input) => isWithin(folder, input)));
    this.noise = [...new Set(outputs)];
    this.files = tree.unrecorded;
  }

  of(reads: Reads): Fact[] {
    return ASPECTS.flatMap((aspect) =>
      [...reads[aspect]]
        .filter((path) => aspect !== "presence" || !reads.content.has(path))
        .filter((path) => !this.isOutput(path))
        .map((path) => this.now(aspect, path)),
    );
  }

  /** The same facts as this object's own, or undefined if one no longer holds. */
  confirm(facts: readonly Fact[]): Fact[] | undefined {
    const present = facts.map((fact) => {
      if (!this.counterparts.has(fact)) this.counterparts.set(fact, this.now(fact[0], fact[1]));
      return this.counterparts.get(fact) as Fact;
    });
    return present.every((fact, index) => fact[2] === facts[index]?.[2]) ? present : undefined;
  }

  /** A build writes there all the time, or it is no real file. */
  isOutput(path: string): boolean {
    return isKernelFile(path) || this.noise.some((folder) => isWithin(folder, path));
  }

  now(aspect: Fact[0], path: string): Fact {
    const key = `${aspect} ${path}`;
    const fact = this.known.get(key) ?? [aspect, path, observe(this.files, aspect, path)];
    this.known.set(key, fact);
    return fact;
  }
}
