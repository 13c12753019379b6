/** All that goes wrong in a recipe: what evaluation met, and what shows only when a value is read. */
import type { Datastore } from "../../datastore/datastore";
import { lineOf, type MetadataError } from "../../datastore/model";
import type { Variant } from "../../evaluate/recipe";
import { problemCodeOf, type Problem, type ProblemCode } from "../../evaluate/results";
import { blameRecipe, blameWithin, innermostOf } from "../blame";
import { ABSENCE, definitionsOf, isClass, type CheckedRecipe, type Definition } from "../checked-recipe";
import type { Report } from "../rule";
import type { Severity } from "../severity";
import { namesOf } from "../wording";
import { expandKnown, isEdit, renamedTo } from "./keys";
import { variablesIn } from "./names/file-names";
import { layersOf } from "./names/readers";
import { packagesOf } from "./packages";
import { failedReads, stopsEarlier, type FailedRead } from "./parse-reads";
import { isExplainedBySources } from "./sources/explained";

export type Failure = Report & { code: ProblemCode };

/** These hold whatever other layers there are. */
const SELF_CONTAINED = new Set<ProblemCode>([
  "include-cycle",
  "limit-exceeded",
  "python-output",
  "bad-priority",
  "not-evaluated",
]);

export function failuresOf(checked: CheckedRecipe): Failure[] {
  const found = new Map<string, Failure & { variants: Variant[] }>();
  for (const variant of checked.variants) {
    const met = variant.problems.flatMap((problem) => fromProblem(checked, variant, problem) ?? []);
    for (const failure of [...met, ...fromExpansion(checked, variant)]) {
      const key = `${failure.code} ${failure.source.path} ${failure.span.start} ${failure.cause ?? ""}`;
      const { variants } = found.get(key) ?? found.set(key, { ...failure, variants: [] }).get(key) ?? {};
      if (!variants?.includes(variant)) variants?.push(variant);
    }
  }
  return [...found.values()].map((failure) =>
    failure.variants.includes(checked.base)
      ? failure
      : { ...failure, message: `In ${namesOf(failure.variants)}: ${failure.message}` },
  );
}

function fromProblem(checked: CheckedRecipe, variant: Variant, problem: Problem): Failure | undefined {
  const { skip, inclusions, problems } = variant;
  const { code, step } = problem;
  if (followsFrom(problems.slice(0, problems.indexOf(problem)), problem)) return undefined;
  if (mayBeExplained(checked, problem) || isExplainedBySources(checked, problem)) return undefined;
  // BitBake would have stopped at the skip, and classes count on that.
  const pastSkip = problem.pastSkip === true || (skip?.step === "recipe" && step !== "recipe");
  // What the class of QA says rests on the recipe's own lines, and holds wherever it is built.
  const isOfQuality = /^metadata-/.test(code) && problem.places.some(({ file }) => file.endsWith("/insane.bbclass"));
  const isFallout = (pastSkip && !isOfQuality) || (code === "metadata-error" && lacksMachine(checked));
  if (isFallout && !checked.ownSource(innermostOf(problem))) return undefined;
  const report = blameRecipe(checked, inclusions, problem);
  return report && { ...report, code, ...(pastSkip && { atMost: gravityOffPath(checked, report) }) };
}

/** For a failure that BitBake does not meet in this build. The machine that the line is for may set what it lacks here. */
function gravityOffPath(checked: CheckedRecipe, { source, span, message }: Report): Severity {
  const asked = message.includes("NoneType") ? variablesIn(source.text.slice(span.start, span.end)) : [];
  const isOfOthers = (name: string): boolean =>
    checked.store.getAssigned(name) === null &&
    layersOf(checked)
      .settings()
      .some(name, ({ set }) => set.has(name));
  return asked.some(isOfOthers) ? "information" : "warning";
}

/** What classes say of a recipe that lacks one of its files, or the QA's last word after its real complaint. */
function followsFrom(earlier: readonly Problem[], { code, message, step }: Problem): boolean {
  if (code !== "metadata-error" && code !== "python-error") return false;
  if (message.includes("Fatal QA errors") && earlier.some((other) => other.code === "metadata-error")) return true;
  const lacks = earlier.some((other) => other.code === "missing-include" || other.code === "missing-class");
  return lacks && step !== "recipe" && !/SyntaxError|IndentationError/.test(message);
}

/** The configuration has the finding for that, and classes would repeat it in each recipe, in words of their own. */
function lacksMachine({ store, build, recipe }: CheckedRecipe): boolean {
  if (store.text("TARGET_ARCH") !== "INVALID") return false;
  const file = `/conf/machine/${store.text("MACHINE")}.conf`;
  return (
    recipe.configuration.log.problems.some(({ code }) => code === "missing-include") ||
    ![...build.configurationFiles()].some((path) => path.endsWith(file))
  );
}

/** By a layer that is missing, or by Python that is off or could not be run to its end. */
function mayBeExplained(
  { partial, workspace, build, recipe, variants }: CheckedRecipe,
  trouble: Pick<Problem, "code" | "message">,
): boolean {
  const { code, message } = trouble;
  if (SELF_CONTAINED.has(code) || /SyntaxError|IndentationError|ZeroDivisionError|refers to itself/.test(message))
    return false;
  const stopped = ({ problems }: { problems: Problem[] }): boolean =>
    problems.find((earlier) => earlier === trouble || earlier.code === "not-evaluated")?.code === "not-evaluated";
  if (ABSENCE.test(message) && (build.isPartial() || stopped(recipe.configuration.log))) return true;
  return partial || variants.some(stopped) || (workspace.pythonOff !== undefined && code.startsWith("metadata-"));
}

/** The checked files' own values are read first, since they give the better line. One that BitBake reads too is an error. */
function* fromExpansion(checked: CheckedRecipe, variant: Variant): Generator<Failure> {
  const isLeft = ({ error }: FailedRead): boolean => !isExplainedBySources(checked, error);
  const own = [...fromReading(checked, variant)].filter(([read]) => isLeft(read));
  const stopping = failedReads(checked, variant).filter(isLeft);
  const isSame = (one: FailedRead, other: FailedRead): boolean =>
    causeOf(one) === causeOf(other) || (one.error.places.length === 0 && other.error.variables.includes(one.key));
  for (const [read, failure] of own) {
    if (stopping.some((other) => isSame(read, other))) yield failure;
    // A class may hold a value for the few recipes that read it.
    else if (!isClass(failure.source)) yield { ...failure, atMost: gravityOffPath(checked, failure) };
  }
  const told = own.map(([read]) => read);
  for (const read of stopping.length > 0 && !stopsEarlier(checked, variant) ? stopping : []) {
    if (told.some((other) => isSame(other, read) || isSame(read, other))) continue;
    told.push(read);
    const { error } = read;
    const [name = read.key] = error.variables;
    const code = problemCodeOf(error);
    const written = variant.store.compose(name).pieces.flatMap(({ operation }) => operation.origin.place ?? []);
    const trouble = { message: `${error.message} (while expanding ${name})`, places: [...error.places, ...written] };
    const report = mayBeExplained(checked, { code, ...trouble })
      ? undefined
      : blameRecipe(checked, variant.inclusions, trouble);
    if (report) yield { ...report, code };
  }
}

function causeOf({
  error: {
    message,
    places: [place],
  },
}: FailedRead): string {
  return place ? `${place.file}:${lineOf(place)} ${message}` : message;
}

function* fromReading(checked: CheckedRecipe, variant: Variant): Generator<[FailedRead, Failure]> {
  const { store } = variant;
  const { failed, runaways } = checked.once(limitsMet);
  for (const definition of checked.once(suspects)) {
    const { statement } = definition;
    const text = statement.kind === "assignment" ? statement.value.text : statement.body.text;
    // Plain references go round in the same circles in every variant, unless an override brings them in.
    if (variant !== checked.base && !text.includes("${@") && definition.parts.length === 0) continue;
    const key = keyToRead(store, definition);
    const flag = statement.kind === "assignment" ? statement.flag?.text : undefined;
    if (key === undefined || failed.has(statement)) continue;
    // Whatever refers to a runaway value runs away too, and would take as long to show it.
    if ([...runaways].some((name) => text.includes(`\${${name}}`))) {
      runaways.add(key);
      continue;
    }
    const { error, unknown } = store.read(key, flag);
    if (!error || error.kind === "skip" || (unknown && error.kind !== "limit")) continue;
    // A second reading could cost the whole time limit again.
    if (error.kind === "limit") {
      failed.add(statement);
      runaways.add(key);
    }
    const firstRunaway = error.kind === "limit" && failed.size === 1;
    const code = problemCodeOf(error);
    const own = firstRunaway || isAtFault(error, definition, key, flag);
    const places =
      error.places.length > 0 || !own ? error.places : [{ file: definition.source.path, statement, offset: 0 }];
    const report = blameWithin(checked.workspace, checked.sources, { message: error.message, places });
    if (report && !mayBeExplained(checked, { code, message: error.message }))
      yield [
        { key: flag === undefined ? key : `${key}[${flag}]`, error },
        { ...report, code },
      ];
  }
}

/** The statements and the names whose reading has run into a limit, in any variant. */
function limitsMet(): { failed: Set<unknown>; runaways: Set<string> } {
  return { failed: new Set(), runaways: new Set() };
}

function suspects({ sources, store }: CheckedRecipe): Definition[] {
  return sources
    .flatMap((source) => definitionsOf(source, store))
    .filter(({ statement }) =>
      statement.kind === "assignment"
        ? statement.operator !== ":=" && statement.value.text.includes("${")
        : !statement.python && statement.body.text.includes("${@"),
    );
}

/** The key through which a build would meet the statement; none while its overrides are off. */
function keyToRead(store: Datastore, { name, parts }: Definition): string | undefined {
  const rest = parts.filter((part) => !isEdit(part)).map(({ text }) => expandKnown(store, text) ?? "");
  const [first, ...others] = rest.filter((part) => !store.overrides().has(part));
  if (first === undefined) return expandKnown(store, name);
  const key = renamedTo(store, name + store.context.dialect.separator + first);
  return others.length === 0 && packagesOf(store).has(key.slice(name.length + 1)) ? key : undefined;
}

/** A failure without a line is the statement's if it began in its variable, or went round through it. */
function isAtFault(
  { variables }: MetadataError,
  { source, statement }: Definition,
  key: string,
  flag?: string,
): boolean {
  const name = flag === undefined ? key : `${key}[${flag}]`;
  const circle = variables.slice(0, variables.indexOf(variables[0] ?? "", 1) + 1 || 1);
  const text = statement.kind === "assignment" ? statement.value.text : statement.body.text;
  const involved = circle.includes(name) && variables.some((variable) => text.includes(variable));
  const grows = variables.length === 1 && variables[0] === name && !text.includes(name);
  return involved || (grows && isLastOf(source, statement));
}

/** Whether no other statement of the file could be at fault instead. */
function isLastOf({ statements }: Definition["source"], statement: Definition["statement"]): boolean {
  const key = statement.key?.text.split(":")[0];
  return !statements.some(
    (other) => other !== statement && other.kind === "assignment" && other.key.text.split(":")[0] === key,
  );
}
