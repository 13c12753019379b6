/** The build's own signature generator, which says what dependencies count in a hash. It runs in our interpreter. */
import { keep } from "../../datastore/writes";
import type { Configuration } from "../../evaluate/configuration";
import type { FileScheme } from "./local-files";
import type { SignedVariant } from "./signed-variant";

/** How this release and generator make a task hash. */
export interface Scheme extends FileScheme {
  /** It computes task hashes by code of its own. */
  foreign: boolean;
  /** It asks a hash server for equivalent hashes. */
  equivalence: boolean;
  /** Dependencies are in the order of their recipes' names, not of their files. */
  dependenciesByName: boolean;
  acrossMulticonfigs: boolean;
}

/** What a filter may look at. `file` is BitBake's name for the variant, such as `virtual:native:/path/zlib.bb`. */
export interface FilteredRecipe extends Pick<SignedVariant, "inherits" | "recommends"> {
  file: string;
  name: string;
}

export type Edge = [recipe: FilteredRecipe, task: string, other: FilteredRecipe, awaited: string];

/** For each multiconfig: the `virtual/` names in use, each with its provider's file and name. */
export type VirtualProviders = [name: string, file: string, recipe: string][][];

/** The generator cannot be asked. */
export class GeneratorError extends Error {}

/** So that one call stays far below Python's limit of time. */
const EDGES_PER_CALL = 5000;

const generators = new WeakMap<Configuration, SignatureGenerator>();

/** Throws `GeneratorError`. */
export function generatorOf(configuration: Configuration): SignatureGenerator {
  const generator = generators.get(configuration) ?? new SignatureGenerator(configuration);
  generators.set(configuration, generator);
  return generator;
}

export class SignatureGenerator {
  readonly name: string;
  readonly scheme: Scheme;
  /** By the JSON of a recipe: a short name for it. */
  private readonly numbers = new Map<string, number>();
  private readonly verdicts = new Map<string, boolean>();
  private providers = "";

  constructor(private readonly configuration: Configuration) {
    const { store } = configuration;
    this.name = store.text("BB_SIGNATURE_HANDLER") || store.context.dialect.defaultSignatureHandler;
    const skipped = store.words("BB_SIGNATURE_LOCAL_DIRS_EXCLUDE");
    const skippedFolders =
      skipped.length > 0 ? skipped : [".git", ".svn", ".hg", ".bzr", ".repo", ".osc", ".p4", "CVS"];
    this.scheme = { ...(this.ask({}) as Scheme), skippedFolders };
  }

  /** Whether each edge counts. After an edit, only those of the recipes that look different are asked again. */
  counts(edges: readonly Edge[], providers: VirtualProviders): boolean[] {
    if (this.providers !== JSON.stringify(providers)) this.verdicts.clear();
    this.providers = JSON.stringify(providers);
    const numbers = new Map<FilteredRecipe, number>();
    const numberOf = (recipe: FilteredRecipe): number => {
      if (!numbers.has(recipe)) numbers.set(recipe, numbered(this.numbers, JSON.stringify(recipe)));
      return numbers.get(recipe) ?? 0;
    };
    const keys = edges.map(([own, task, other, awaited]) => `${numberOf(own)} ${task} ${numberOf(other)} ${awaited}`);
    const open = [...keys.keys()].filter((index) => !this.verdicts.has(keys[index] ?? ""));
    for (let start = 0; start < open.length; start += EDGES_PER_CALL) {
      const batch = open.slice(start, start + EDGES_PER_CALL);
      const recipes = new Map<FilteredRecipe, number>();
      const asked = batch.map((index) => {
        const [own, task, other, awaited] = edges[index] as Edge;
        return [numbered(recipes, own), task, numbered(recipes, other), awaited];
      });
      const answer = this.ask({ edges: asked, recipes: [...recipes.keys()], providers }) as string;
      batch.forEach((index, at) => this.verdicts.set(keys[index] ?? "", answer[at] === "1"));
    }
    return keys.map((key) => this.verdicts.get(key) === true);
  }

  private ask(question: object): unknown {
    const { scope } = this.configuration;
    const store = this.configuration.store.copy();
    keep(store, "__lens_question", JSON.stringify({ ...question, handler: this.name }));
    const code = '__import__("lens.generator").generator.answer(d)';
    const { value, error, unknown } = store.attempt(() => scope.evaluate(code, store, () => undefined));
    const failure = unknown?.reason ?? error?.message.split("\n")[0];
    if (failure !== undefined) throw new GeneratorError(`the signature generator ${this.name} failed here: ${failure}`);
    const answer: unknown = JSON.parse(value as string);
    if (answer === null) throw new GeneratorError(`BB_SIGNATURE_HANDLER is ${this.name}, which makes no signatures`);
    return answer;
  }
}

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) ?? 0;
}
