/** The interpreter's memory just after it has imported a checkout's `bb`, kept for as long as those files stay. */
import type { StartCache } from "../python/supervision";
import { CacheFile } from "./cache-files";
import type { FileTree, Reads } from "./file-tree";
import { ASPECTS, observe, type Fact } from "./observed";

interface Started {
  facts: Fact[];
  memory: Uint8Array;
}

/** `imports` gets what the import read, whether it is done now or was then. */
export function startCache(tree: FileTree, imports: Reads): StartCache {
  return {
    load(key) {
      const { facts, memory } = new CacheFile<Started>("start", key).read() ?? {};
      if (!facts?.every(([aspect, path, seen]) => observe(tree.unrecorded, aspect, path) === seen)) return undefined;
      for (const [aspect, path] of facts) imports[aspect].add(path);
      return memory;
    },
    save(key, memory) {
      const facts = ASPECTS.flatMap((aspect) =>
        [...imports[aspect]].map((path): Fact => [aspect, path, observe(tree.unrecorded, aspect, path)]),
      );
      new CacheFile<Started>("start", key).write({ facts, memory });
    },
  };
}
