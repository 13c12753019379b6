/** Two classes that a recipe inherits export the same tasks. */
import type { Operation } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import { includers } from "../../blame";
import type { CheckedRecipe } from "../../checked-recipe";
import { classNameOf } from "../../evidence/names/layer-names";
import { classFamily, inheritedBy, layersOf, namesRead } from "../../evidence/names/readers";
import type { Report, Rule } from "../../rule";
import { listed, relatedAt } from "../../wording";

/** A class that exports a task, and the word of the recipe that brought it in. */
interface Exporter {
  name: string;
  operation: Operation;
  source: SourceFile;
  word: Word;
}

const BUILD_TASKS = ["do_configure", "do_compile", "do_install"];
const LANGUAGES = [/python|setuptools|distutils/, /^cargo|^rust/, /^go(?:$|-)/, /^npm/, /^cpan/];

export const rivalClasses: Rule = {
  code: "rival-classes",
  severity: "warning",
  summary: "Two inherited classes export the same tasks, and those of the earlier never run.",
  explanation: `With \`inherit autotools cmake\` the later class wins. It is not reported where the recipe calls a function of the
earlier class, such as \`autotools_do_install\`, or where one class builds on the other. A language's build often needs the
tools of another build system, so such a pair is information. So is one in which the earlier class keeps its \`do_configure\`
or has none, as with a kernel module. Two classes that each choose a tool for the same build, as Python's backends do,
are reported too.`,
  unanimous: true,
  *recipe(checked) {
    yield* rivalBackends(checked);
    const [first = [], ...others] = BUILD_TASKS.map((task) => exportersOf(checked, task));
    const pairs = new Map<string, { loser: Exporter; winner: Exporter; tasks: string[] }>();
    for (const [index, exporters] of [first, ...others].entries()) {
      const winner = exporters.at(-1);
      for (const loser of exporters.slice(0, -1)) {
        if (!winner || loser.word === winner.word) continue;
        const pair = pairs.get(loser.word.text) ?? { loser, winner, tasks: [] };
        pairs.set(loser.word.text, { ...pair, tasks: [...new Set([...pair.tasks, BUILD_TASKS[index] ?? ""])] });
      }
    }
    for (const { loser, winner, tasks } of pairs.values()) {
      const layers = layersOf(checked);
      if (!tasks.includes("do_compile") || classFamily(layers, winner.word.text).has(loser.name)) continue;
      const callers = checked.once(namesRead).filter(({ file }) => file !== loser.operation.origin.place?.file);
      if (callers.some(({ words }) => BUILD_TASKS.some((task) => words.has(`${loser.name}_${task}`)))) continue;
      yield {
        source: loser.source,
        span: loser.word,
        message: `${winner.word.text} is inherited later and replaces ${listed(tasks)}, so those of ${loser.word.text} never run. Inherit only the class that builds this recipe.`,
        related: relatedAt(checked.workspace, winner.operation.origin.place, "The winning tasks are exported here."),
        ...((!tasks.includes("do_configure") || mayWantBoth(loser, winner)) && { atMost: "information" }),
      };
    }
  },
};

/** Two classes that are each nothing but a choice of tool for the class whose tasks run. */
function rivalBackends(checked: CheckedRecipe): Report[] {
  const exporter = checked.store.history("do_compile").findLast(({ key, flag }) => key === "do_compile" && !flag);
  const words = checked.own.flatMap((source) =>
    source.statements.flatMap((statement) =>
      statement.kind === "directive" && statement.keyword.startsWith("inherit")
        ? statement.words.map((word) => ({ source, word }))
        : [],
    ),
  );
  const builder = classNameOf(exporter?.origin.place?.file ?? "");
  if (builder === "base" || words.length < 2) return [];
  const files = [...checked.recipe.files()];
  const choices = words.filter(({ word }) => {
    const file = files.find((path) => path.endsWith(`/${word.text}.bbclass`));
    const source = file === undefined ? undefined : checked.workspace.source(file);
    return source !== undefined && inheritedBy(source).includes(builder) && isOnlyDependency(source);
  });
  const [first, second] = choices.filter(
    (one, at) => choices.findIndex(({ word }) => word.text === one.word.text) === at,
  );
  if (!first || !second) return [];
  const message = `${first.word.text} and ${second.word.text} each choose a tool for ${builder}, and the sources use only one. Remove the other.`;
  return [{ source: second.source, span: second.word, message }];
}

/** It sets DEPENDS and no other variable, and changes no task. */
function isOnlyDependency({ statements }: SourceFile): boolean {
  const set = statements.flatMap((one) => (one.kind === "assignment" && !one.flag ? one.key.text : []));
  const changesTask = statements.some((one) => one.kind === "function" && (one.key?.text.startsWith("do_") ?? true));
  return set.length > 0 && set.every((key) => key.startsWith("DEPENDS")) && !changesTask;
}

/** In order. None if the recipe has the last word itself. */
function exportersOf(checked: CheckedRecipe, task: string): Exporter[] {
  const writes = checked.store
    .history(task)
    .filter(({ key, flag, kind }) => key === task && !flag && kind === "function");
  if (writes.length < 3 || writes.at(-1)?.origin.place?.statement?.kind !== "directive") return [];
  return writes.flatMap((operation) => {
    const file = operation.origin.place?.file ?? "";
    const chain = includers(checked.base.inclusions, file) ?? [];
    const at = chain.findIndex((place) => !place.file.endsWith(".bbclass"));
    const { statement } = chain[at] ?? {};
    const source = checked.ownSource(chain[at]);
    const named = classNameOf(chain[at - 1]?.file ?? file);
    const word = statement?.kind === "directive" ? statement.words.find(({ text }) => text === named) : undefined;
    return source && word ? { name: classNameOf(file), operation, source, word } : [];
  });
}

/** A language's own tool often runs CMake or Meson, or is run by them, and both need what their classes prepare. */
function mayWantBoth(loser: Exporter, winner: Exporter): boolean {
  const languageOf = ({ name }: Exporter): number => LANGUAGES.findIndex((pattern) => pattern.test(name));
  return languageOf(loser) !== languageOf(winner);
}
