/** What BitBake expands before it has finished parsing a variant: all that tasks reach, and what its cache holds. */
import type { Attempt, Datastore } from "../../datastore/datastore";
import { display, type MetadataError } from "../../datastore/model";
import type { Variant } from "../../evaluate/recipe";
import { makesSignatures } from "../../signature/rules";
import { taskInputs, type Input, type TaskInputs } from "../../signature/task-inputs";
import type { CheckedRecipe } from "../checked-recipe";

export interface FailedRead {
  /** `NAME` or `NAME[flag]`. */
  key: string;
  error: MetadataError;
}

/** The cache holds these even of a skipped recipe. */
const ALWAYS = ["PN", "PROVIDES", "RPROVIDES", "PACKAGES", "PACKAGES_DYNAMIC", "BB_DONT_CACHE", "BBCLASSEXTEND"];
const CACHED = `PE PV PR DEFAULT_PREFERENCE EXCLUDE_FROM_WORLD STAMP STAMPCLEAN BB_HASHFILENAME DEPENDS RDEPENDS
  RRECOMMENDS FAKEROOTENV FAKEROOTDIRS FAKEROOTLOGS FAKEROOTNOENV`.split(/\s+/);
const TASK_FLAGS = /^(?:(?:mc|r)?depends|(?:r|recr|reci)?deptask|nostamp|fakeroot|noexec|umask|stamp-extra-info)$/;

const failed = new WeakMap<Variant, FailedRead[]>();

export function failedReads(checked: CheckedRecipe, variant: Variant): FailedRead[] {
  let found = failed.get(variant);
  if (!found) {
    const failures: FailedRead[] = (found = []);
    const note = (reading: Attempt | Input, key: string): void => {
      const error = reading.error ?? reading.logged;
      if (error && error.kind !== "skip" && (!reading.unknown || error.kind === "limit")) failures.push({ key, error });
    };
    signedInputs(checked, variant)?.inputs.forEach(note);
    for (const [name, flag] of cachedKeys(variant))
      note(variant.store.read(name, flag), flag ? `${name}[${flag}]` : name);
    failed.set(variant, found);
  }
  return found;
}

/** Undefined where BitBake makes no signatures of the variant, or we cannot. */
export function signedInputs({ workspace, recipe }: CheckedRecipe, variant: Variant): TaskInputs | undefined {
  const signed = isFinished(variant) && workspace.pythonOff === undefined && makesSignatures(recipe.configuration);
  return signed ? taskInputs(variant) : undefined;
}

/** Whether BitBake has stopped at something else by then. What fails after that may be a mere consequence. */
export function stopsEarlier({ workspace, recipe }: CheckedRecipe, { problems }: Variant): boolean {
  return (
    problems.some(({ code }) => /^(?:missing-|python-error|expansion-error|limit-exceeded)/.test(code)) ||
    [...recipe.files()].some((path) => workspace.source(path).problems.length > 0)
  );
}

function isFinished({ skip }: Variant): boolean {
  return !skip || skip.step === "RecipeParsed";
}

function cachedKeys({ store, skip }: Variant): [name: string, flag?: string][] {
  // A skipped variant's datastore is cut short in BitBake, and goes on here, so only plain names compare.
  if (skip) return skip.step === "recipe" ? [] : ALWAYS.map((name) => [name]);
  const { separator } = store.context.dialect;
  const perPackage = store
    .words("PACKAGES")
    .flatMap((name) => ["RPROVIDES", "RDEPENDS", "RRECOMMENDS"].map((list) => list + separator + name));
  const names = [...ALWAYS, ...CACHED, ...perPackage.filter((key) => store.table.get(key))];
  return [...names.map((name): [string] => [name]), ...taskFlags(store)];
}

function taskFlags(store: Datastore): [task: string, flag: string][] {
  return store.list("__BBTASKS").flatMap((task) =>
    store
      .flagNames(task)
      .filter((flag) => TASK_FLAGS.test(flag) || (flag === "file-checksums" && !listsSources(store, task)))
      .map((flag): [string, string] => [task, flag]),
  );
}

/** The files of SRC_URI are costly to list, and the rules on sources do that. */
function listsSources(store: Datastore, task: string): boolean {
  return (
    task === "do_fetch" || display(store.getFlag(task, "file-checksums", false)).includes("get_checksum_file_list")
  );
}
