/** A task runs a program that neither the host nor the recipe's dependencies are asked for. */
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import { taskNames } from "../../../graph/summary";
import { recipeNameOf } from "../../../workspace/recipe-files";
import type { CheckedRecipe } from "../../checked-recipe";
import { layersOf } from "../../evidence/names/readers";
import { isBuiltin, isHostTool, buildRuns, siteOfName } from "../../evidence/shell/building";
import type { TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const undeclaredTool: Rule = {
  code: "undeclared-tool",
  severity: "warning",
  summary: "A task runs a program that is not in `HOSTTOOLS`, and `DEPENDS` lacks the native recipe that has it.",
  explanation: `A task's \`PATH\` has only \`HOSTTOOLS\` and what native recipes bring. The task fails with "not found", or
works only while another dependency happens to need the tool. It is reported where the task always runs the program, and
the layers have a recipe of its name, or one that lists it among its files. \`make\` in the build folder of CMake or Meson, which use Ninja, is found too.`,
  unanimous: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const run of checked.incomplete ? [] : checked.once(buildRuns)) {
      const message = run.when === "always" && !run.tolerated && !told.has(run.name) && lackOf(checked, run);
      const site = message && siteOfName(checked, run);
      if (!site) continue;
      told.add(run.name);
      yield { ...site, message };
    }
  },
};

function lackOf(checked: CheckedRecipe, run: TaskRun): string | undefined {
  const { store, build, own } = checked;
  const { name } = run;
  if (run.word.text === "oe_runmake") return withoutMakefile(checked, run);
  if (run.word.text !== name || !/^[a-z][\w+-]+$/.test(name) || store.words("HOSTTOOLS").length === 0) return undefined;
  if (isBuiltin(name) || isHostTool(store, name) || plain(store.text("BPN")) === plain(name)) return undefined;
  // The recipe defines it, makes it, or finds it by a path of its own.
  const supplies = new RegExp(`\\bPATH\\b|EXTRANATIVEPATH|^\\s*${name.replaceAll("+", "\\+")} *\\(\\)`, "m");
  if (own.some(({ text }) => supplies.test(text))) return undefined;
  // A class may put a folder of tools on the path of this one task.
  if (/\bPATH=/.test(display(store.getRaw(run.task)))) return undefined;
  const stem = plain(name).slice(0, 5);
  if (dependenciesOf(store).some((dependency) => plain(dependency).includes(stem))) return undefined;
  if (name === "python") return "A task has no python on its PATH. Write python3, or inherit python3native.";
  const recipe =
    [...build.recipeFiles().byName().keys()]
      .map((other) => other.replace(/-native$/, ""))
      .find((other) => plain(other) === plain(name)) ?? installerOf(checked, run);
  return (
    recipe && `${name} is not among the host's tools, so ${run.task} may not find it. Add ${recipe}-native to DEPENDS.`
  );
}

/** The one recipe with a native variant that names the program among its files, if no tool of this recipe's may bring it. */
function installerOf(checked: CheckedRecipe, { name: program, task }: TaskRun): string | undefined {
  const { store, build } = checked;
  if ([...store.words("DEPENDS"), ...store.words(task, "depends")].some(mayBringTools)) return undefined;
  const path = new RegExp(`\\$\\{(?:base_)?s?bindir\\}/${escaped(program)}(?![\\w./-])`);
  const names = layersOf(checked)
    .recipesWith(program)
    .filter(({ text }) => path.test(text) && /^BBCLASSEXTEND.*\bnative\b/m.test(text))
    .map((source) => recipeNameOf(source.path.replace(/\.inc$/, ".bb")));
  const [name, ...others] = new Set(names);
  if (name === undefined || others.length > 0 || !build.recipeFiles().byName().has(name)) return undefined;
  return name === store.text("BPN") || dependenciesOf(store).includes(`${name}-native`) ? undefined : name;
}

/** A native recipe brings its own dependencies too. Every `do_install` has the one for fakeroot. */
function mayBringTools(dependency: string): boolean {
  return dependency.includes("-native") && !dependency.startsWith("virtual/fakeroot");
}

function withoutMakefile({ store, own }: CheckedRecipe, { folder, word, place }: TaskRun): string | undefined {
  const usesNinja = store.inherits("meson") || (store.inherits("cmake") && store.text("OECMAKE_GENERATOR") === "Ninja");
  const rest = place?.statement?.kind === "function" ? place.statement.body.text.slice(word.end) : "";
  if (!usesNinja || folder !== store.text("B") || folder === store.text("S") || /^.*(?:\s-[Cf]|\\$)/m.test(rest))
    return undefined;
  if (own.some(({ text }) => /^do_configure *\(|Makefile|EXTRA_OEMAKE/m.test(text))) return undefined;
  return "The build folder has Ninja's files and no Makefile, so make fails. Leave this to the class, or call its function.";
}

function dependenciesOf(store: Datastore): string[] {
  const named = [...store.words("DEPENDS"), ...taskNames(store).flatMap((task) => store.words(task, "depends"))];
  return named.filter((name) => /-native|cross|^virtual\//.test(name));
}

function plain(name: string): string {
  return name.replaceAll("-", "");
}
