/** Keeps the one interpreter of a workspace: starts it when it is first needed, and knows when it is out of date. */
import { MetadataError } from "../datastore/model";
import { passedThrough } from "../evaluate/environment";
import type { Files } from "../host/files";
import { limits } from "../host/limits";
import { Runtime } from "../python/runtime";
import { scopeWithoutPython, type Scope } from "../python/scope";
import type { Supervision } from "../python/supervision";
import { DiskCodeCache } from "./code-cache";
import { Reads, type Change, type FileTree } from "./file-tree";
import type { Settings } from "./settings";
import type { Layout } from "./setup/layout";
import { startCache } from "./start-cache";

export class PythonHome {
  /** Why no Python runs: it is turned off, or the workspace's BitBake cannot be loaded. */
  off: string | undefined;
  private runtime: Runtime | undefined;
  private caches: DiskCodeCache[] = [];
  readonly imports = new Reads();

  constructor(
    private readonly tree: FileTree,
    private readonly layout: Layout,
    private readonly settings: Settings,
    private readonly supervision: Supervision,
  ) {
    this.off = settings.pythonOff;
  }

  newScope(files: Files): Scope {
    const runtime = this.off === undefined ? (this.runtime ??= this.start()) : undefined;
    return runtime?.newScope(files, this.layout.buildDir) ?? scopeWithoutPython(this.off ?? "");
  }

  /** A module cannot be unloaded, so a change to a library needs a new interpreter. */
  isOutdatedBy(changes: readonly Change[]): boolean {
    return this.imports.touchedBy(changes);
  }

  /** WebAssembly never gives memory back, so an interpreter that once needed much is worth replacing. */
  isBloated(): boolean {
    return (this.runtime?.memoryBytes ?? 0) > limits.pythonMemoryBytes / 2;
  }

  /** After an edit, code that was too slow gets another try: the edit may have mended what it loops over. */
  forgive(): void {
    this.runtime?.tooSlow.clear();
  }

  saveCaches(): void {
    for (const cache of this.caches) cache.flush();
  }

  private start(): Runtime | undefined {
    const { library, dialect, buildDir } = this.layout;
    const { environment } = this.settings;
    // Every keystroke in a short expression makes a new one, and compiling it takes less than keeping it.
    const codeCache = new DiskCodeCache("python", buildDir, 400);
    const factsCache = new DiskCodeCache("facts", buildDir, 0);
    this.caches = [codeCache, factsCache];
    try {
      return new Runtime({
        library,
        hasFilters: dialect.filters,
        environment: Object.fromEntries(
          passedThrough(environment, dialect).map((name) => [name, environment[name] ?? ""]),
        ),
        importFiles: this.tree.view(this.imports),
        codeCache,
        factsCache,
        startCache: this.layout.bitbake === undefined ? undefined : startCache(this.tree, this.imports),
        supervision: this.supervision,
      });
    } catch (error) {
      if (!(error instanceof MetadataError)) throw error;
      this.off = `BitBake's Python library in ${library} cannot be loaded (${error.message})`;
      return undefined;
    }
  }
}
