/** A variant's own part of its tasks' hashes, as plain data that outlives its datastore. */
import type { Datastore } from "../../datastore/datastore";
import { display, wordsOf } from "../../datastore/model";
import type { Variant } from "../../evaluate/recipe";
import { taskInputs, type Input, type TaskInputs } from "../task-inputs";

export interface SignedVariant {
  /** STAMP, with which the names of its stamps start. */
  stamp: string;
  /** PV. */
  version: string;
  /** The paths of its classes. */
  inherits: readonly string[];
  /** RRECOMMENDS, by package. */
  recommends: Record<string, string[]>;
  tasks: Map<string, SignedTask>;
  inputs: SignedInput[];
  /** Python ran out of time, as it may not on the next try. */
  fleeting: boolean;
}

export interface SignedTask {
  /** Undefined where `unknown` says why. */
  baseHash: string | undefined;
  /** Why its base hash, or its list of files, is not known. */
  unknown: string | undefined;
  /** The flag `file-checksums`. */
  files: string;
  nostamp: boolean;
  /** It has a setscene task, so a hash server may know an equivalent of it. */
  shared: boolean;
}

export interface SignedInput {
  name: string;
  value: string | null;
  needs: readonly string[];
  /** Why it, or what it leads to, is not known. */
  unknown?: string;
  /** Not even `value` is BitBake's, so it must be neither shown nor compared. */
  guessed?: boolean;
}

const READS_CLOCK = /\$\{@.*\b(?:strftime|time\.time|datetime\.)/;

export function signVariant(variant: Variant): SignedVariant {
  const { store, problems } = variant;
  const found = taskInputs(variant);
  const moments = momentsOf(variant.recipe.configuration.store);
  const inputs = [...found.inputs].map(([name, input]): SignedInput => {
    const { value, needs } = input;
    const passing = whyPassing(store, name, input, moments);
    const unknown = whyUnknown(name, input) ?? passing;
    if (unknown === undefined) return { name, value, needs };
    const written = store.attempt(() => store.getRaw(name));
    return { name, value, needs, unknown, guessed: !!passing || !!written.unknown || written.value !== value };
  });
  const doubtful = inputs.filter(({ unknown }) => unknown !== undefined);
  const recommended = (key: string): string[] => store.words(key).filter((word) => !/^\(|\)$/.test(word));
  const packages = store.words("PACKAGES");
  return {
    stamp: store.text("STAMP"),
    version: store.text("PV"),
    inherits: store.list("__inherit_cache"),
    recommends: Object.fromEntries(
      (packages.length > 0 ? packages : [store.text("PN")]).map((name) => [
        name,
        [...recommended("RRECOMMENDS"), ...recommended(`RRECOMMENDS:${name}`)],
      ]),
    ),
    tasks: new Map(found.tasks.map((task) => [task, signTask(store, found, task, doubtful)])),
    inputs,
    fleeting:
      problems.some(({ code }) => code === "limit-exceeded") ||
      [...found.inputs.values()].some(({ error }) => error?.kind === "limit"),
  };
}

function signTask(store: Datastore, found: TaskInputs, task: string, doubtful: readonly SignedInput[]): SignedTask {
  const reached = doubtful.length > 0 ? found.reachedBy(task).add(task) : undefined;
  const unknown = doubtful.find(({ name }) => reached?.has(name))?.unknown;
  const files = store.read(task, "file-checksums");
  return {
    baseHash: unknown === undefined ? found.baseHash(task) : undefined,
    unknown: unknown ?? whyUnknown(`${task}[file-checksums]`, files),
    files: typeof files.value === "string" ? withoutAbsent(files.value) : "",
    nostamp: store.flagNames(task).includes("nostamp"),
    shared: found.tasks.includes(`${task}_setscene`),
  };
}

/** Nearly all entries are places where a file was looked for in vain. */
function withoutAbsent(flag: string): string {
  return flag
    .split(/(?<=:True|:False)\s+/)
    .map((entry) => entry.trim())
    .filter((entry) => entry !== "" && !entry.endsWith(":False"))
    .join("\n");
}

function whyUnknown(name: string, { unknown, error, fault }: Partial<Omit<Input, "value">>): string | undefined {
  if (unknown) return `${name} is not known: ${unknown.reason}`;
  if (error) return `${name} cannot be expanded: ${error.message.split("\n")[0] ?? ""}`;
  return fault && `BitBake cannot parse ${name}`;
}

/** By variable: what the configuration has taken from the clock. */
function momentsOf(store: Datastore): [name: string, value: string][] {
  return ["DATE", "TIME"]
    .filter((name) =>
      store.compose(name).pieces.some(({ operation }) => READS_CLOCK.test(display(operation.text ?? null))),
    )
    .map((name) => [name, store.text(name)]);
}

/** A value that holds the present date or time, though none of its lines says that, is another when BitBake starts. */
function whyPassing(store: Datastore, name: string, { value }: Input, moments: [string, string][]): string | undefined {
  const held = moments.find(
    ([, moment]) => moment && value?.includes(moment) && wordsOf(value).some((word) => holds(word, moment)),
  );
  const written = (moment: string): boolean =>
    store.history(name).some(({ text, origin }) => !origin.run && display(text ?? null).includes(moment));
  return held && !written(held[1]) ? `${name} holds the ${held[0].toLowerCase()} at which BitBake starts` : undefined;
}

/** Six digits occur in a checksum by chance. */
function holds(word: string, moment: string): boolean {
  return word.includes(moment) && !/[0-9a-f]{32}/.test(word);
}
