/** The signed variants of a workspace, each kept for as long as all that it read is the same, on the disk too. */
import v8 from "node:v8";
import { deflateSync, inflateSync } from "node:zlib";
import { isKernelFile } from "../../host/paths";
import { signVariant, type SignedInput, type SignedVariant } from "../../signature/hashes/signed-variant";
import { CacheFile } from "../cache-files";
import type { Reads } from "../file-tree";
import { cacheKeys, Facts, type Fact } from "../index/index-cache";
import { UsageError } from "../settings";
import { observe } from "../observed";
import type { Workspace } from "../workspace";

/** Some variants of one recipe. */
export interface Unsigned {
  path: string;
  multiconfig: string;
  variants: string[];
}

interface Entry {
  appends: string;
  facts: Fact[];
  variants: Map<string, SignedVariant>;
}

export interface StoredSignatures {
  /** What the configuration and the Python libraries read. Every entry rests on these too. */
  facts: Fact[];
  entries: Map<string, Entry>;
}

/** Raise it when a signed variant changes its shape or meaning. */
const FORMAT = 1;

const stores = new WeakMap<Workspace, SignatureStore>();

/** After a change to the files, it holds what is still true of the one before. */
export function signatureStore(workspace: Workspace): SignatureStore {
  const before = stores.get(workspace);
  if (before?.revision === workspace.revision) return before;
  const store = new SignatureStore(workspace);
  if (before?.key === store.key) store.adopt(before.stored());
  stores.set(workspace, store);
  return store;
}

export class SignatureStore {
  readonly revision: number;
  readonly key: string;
  private readonly facts: Facts;
  private readonly shared: Set<Fact>;
  private readonly entries = new Map<string, Entry>();
  /** By name and value. Most inputs are the same in most recipes, and are then kept once. */
  private readonly inputs = new Map<string, Map<string | null, SignedInput[]>>();
  private readonly unread: string[];
  private unsaved = false;

  constructor(private readonly workspace: Workspace) {
    this.revision = workspace.revision;
    this.facts = new Facts(workspace);
    this.shared = new Set(this.facts.of(workspace.build().configurationReads()));
    this.unread = cacheKeys(workspace);
    [this.key] = cacheKeys(workspace);
  }

  /** Those that neither this worker nor the caches have. */
  missing(wanted: readonly Unsigned[]): Unsigned[] {
    for (;;) {
      const missing = wanted
        .map((each) => ({ ...each, variants: each.variants.filter((variant) => !this.find(each, variant)) }))
        .filter(({ variants }) => variants.length > 0);
      // To sign one recipe is quicker than to read a cache.
      const key = missing.length > (this.entries.size > 0 ? 1 : 0) ? this.unread.shift() : undefined;
      if (key === undefined) return missing;
      const packed = cacheFile(key).read();
      if (packed) this.adopt(v8.deserialize(inflateSync(packed)) as StoredSignatures);
      this.unsaved ||= packed !== undefined && this.unread.length === 0;
    }
  }

  /** What a worker that was replaced has lost is made again here. */
  get(recipe: Omit<Unsigned, "variants">, variant: string): SignedVariant {
    if (!this.find(recipe, variant)) this.add({ ...recipe, variants: [variant] });
    return this.find(recipe, variant) as SignedVariant;
  }

  add({ path, multiconfig, variants }: Unsigned): void {
    const build = this.workspace.build();
    const recipe = build.recipe(path, multiconfig);
    const signed = variants.map((word): [string, SignedVariant] => {
      const variant = recipe.variant(word);
      if (!variant) throw new UsageError(`${path} has changed while it was being read. Try again.`);
      return [word, signVariant(variant)];
    });
    const facts = this.factsOf(build.readsOf(recipe) as Reads);
    for (const fact of this.facts.of(this.workspace.libraryReads)) this.shared.add(fact);
    this.keep(`${multiconfig}:${path}`, { appends: this.appends(path), facts, variants: new Map(signed) });
    this.unsaved = true;
  }

  /** Takes over what another worker has made. */
  merge(stored: StoredSignatures): void {
    this.adopt(stored);
    this.unsaved = true;
  }

  adopt({ facts, entries }: StoredSignatures): void {
    const shared = this.facts.confirm(facts);
    if (!shared) return;
    for (const fact of shared) this.shared.add(fact);
    const seen = new Map<SignedInput, SignedInput>();
    for (const [key, entry] of entries) {
      const sameAppends = entry.appends === this.appends(key.slice(key.indexOf(":") + 1));
      const confirmed = sameAppends && this.facts.confirm(entry.facts);
      if (confirmed) this.keep(key, { ...entry, facts: confirmed }, seen);
    }
  }

  stored(): StoredSignatures {
    return { facts: [...this.shared], entries: this.entries };
  }

  /** What rests on an unsaved text is of no use to the next start. */
  save(): void {
    if (!this.unsaved || this.workspace.tree.openFiles().length > 0) return;
    const lasting = [...this.entries].filter(([, { variants }]) => ![...variants.values()].some((one) => one.fleeting));
    cacheFile(this.key).write(deflateSync(v8.serialize({ ...this.stored(), entries: new Map(lasting) }), { level: 1 }));
    this.unsaved = false;
  }

  private find({ path, multiconfig }: Omit<Unsigned, "variants">, variant: string): SignedVariant | undefined {
    return this.entries.get(`${multiconfig}:${path}`)?.variants.get(variant);
  }

  /** The index leaves out what a build writes. But a file in the downloads, say, may be one that a task hashes. */
  private factsOf(reads: Reads): Fact[] {
    const facts = this.facts.of(reads);
    const covered = new Set(facts.map(([, path]) => path));
    const rest = (["presence", "content", "listing"] as const).flatMap((aspect) =>
      [...reads[aspect]]
        .filter((path) => !covered.has(path) && !isKernelFile(path))
        .map((path): Fact => [aspect, path, observe(this.workspace.tree.files, aspect, path)]),
    );
    return [...facts, ...rest];
  }

  private keep(key: string, entry: Entry, seen = new Map<SignedInput, SignedInput>()): void {
    for (const signed of entry.variants.values()) {
      signed.inputs = signed.inputs.map((input) => {
        const kept = seen.get(input) ?? this.intern(input);
        seen.set(input, kept);
        return kept;
      });
    }
    const other = this.entries.get(key);
    this.entries.set(key, {
      appends: entry.appends,
      facts: [...new Set([...(other?.facts ?? []), ...entry.facts])],
      variants: new Map([...(other?.variants ?? []), ...entry.variants]),
    });
  }

  private intern(input: SignedInput): SignedInput {
    const { name, value, needs, unknown, guessed } = input;
    const byValue = this.inputs.get(name) ?? new Map<string | null, SignedInput[]>();
    const alike = byValue.get(value) ?? [];
    const same = alike.find(
      (other) =>
        other.unknown === unknown &&
        other.guessed === guessed &&
        other.needs.length === needs.length &&
        other.needs.every((needed, index) => needed === needs[index]),
    );
    if (!same) this.inputs.set(name, byValue.set(value, [...alike, input]));
    return same ?? input;
  }

  private appends(path: string): string {
    return this.workspace.build().recipeFiles().appendsOf(path).join("\0");
  }
}

function cacheFile(key: string): CacheFile<Uint8Array> {
  return new CacheFile("signatures", `${FORMAT} ${key}`);
}
