/** Where earlier runs found the names that no recipe's file name gives away. That spares a search of all texts. */
import type { Catalogue } from "../../graph/catalogue";
import { CacheFile } from "../cache-files";
import type { Workspace } from "../workspace";
import { indexKey } from "./index-cache";

/** Its paths are only candidates, which the index confirms, so nothing here need be true still. */
export class RememberedProviders {
  private readonly file: CacheFile<Map<string, string[]>>;
  private readonly paths: Map<string, string[]>;
  private changed = false;

  constructor(workspace: Workspace) {
    this.file = new CacheFile("providers", indexKey(workspace));
    this.paths = this.file.read() ?? new Map<string, string[]>();
  }

  of(name: string): string[] {
    return this.paths.get(name) ?? [];
  }

  note(name: string, catalogue: Catalogue): void {
    const offers = (["build", "runtime"] as const).flatMap((namespace) =>
      [false, true].flatMap((skipped) => catalogue.offering(namespace, name, skipped)),
    );
    const paths = [...new Set(offers.map(({ path }) => path))];
    if (paths.join() === this.of(name).join()) return;
    this.paths.set(name, paths);
    this.changed = true;
  }

  save(): void {
    if (this.changed) this.file.write(this.paths);
  }
}
