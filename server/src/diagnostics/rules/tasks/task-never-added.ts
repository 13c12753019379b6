/** A function is named like a task, and nothing adds it as one or calls it. */
import { escaped } from "../../../analysis/texts";
import { taskHistory } from "../../../graph/recipe-tasks";
import { taskNames } from "../../../graph/summary";
import type { Statement } from "../../../syntax/statements";
import { isClass, type CheckedRecipe } from "../../checked-recipe";
import { codeOf, namesIn } from "../../evidence/names/file-names";
import { filesRead, layersOf, neighbours } from "../../evidence/names/readers";
import { unreadNames } from "../../evidence/names/unread";
import type { Rule } from "../../rule";

export const taskNeverAdded: Rule = {
  code: "task-never-added",
  severity: "warning",
  summary: "A function `do_NAME` is no task, and nothing calls it.",
  explanation: `A function becomes a task only through \`addtask\`. \`inherit deploy\`, for one, prepares \`do_deploy\` but does not add
it. A function that a class of the layers adds or calls is left to \`class-not-inherited\`.`,
  example: {
    wrong: "do_stamp() {\n    touch a\n}",
    right: "do_stamp() {\n    touch a\n}\naddtask stamp after do_compile before do_install",
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const { source, statement, name, key, parts } of checked.definitions) {
      if (statement.kind !== "function" || !/^do_\w+$/.test(name) || told.has(name) || /_(?:append|prepend)/.test(name))
        continue;
      if (checked.variants.some(({ store }) => taskNames(store).includes(name) || taskHistory(store, name).length > 0))
        continue;
      told.add(name);
      if (
        mayBeOverride(checked, name) ||
        isCalled(checked, name) ||
        checked.incomplete ||
        checked.once(unreadNames).some((unread) => unread.name === name)
      )
        continue;
      const layers = layersOf(checked);
      const inherited = checked.recipe.files();
      const others = [
        ...layers.classes().sources(name.slice("do_".length)),
        ...neighbours(checked, source, name.slice("do_".length)),
      ].filter(({ path }) => !inherited.has(path));
      const isPrepared = checked.store.flagNames(name).includes("sstate-inputdirs");
      const mayUse = (other: (typeof others)[number]): boolean =>
        other.statements.some((one) => adds(one, name)) || (!isClass(other) && namesIn(other).words.has(name));
      if (others.some((other) => mayUse(other) && !(isPrepared && isClass(other)))) continue;
      if (!isPrepared && layers.someCode(name, ({ words }) => words.has(name))) continue;
      const extending =
        parts.length > 0 && !checked.definitions.some((other) => other.name === name && other.parts.length === 0);
      yield {
        source,
        span: { start: key.start, end: key.start + name.length },
        message: extending
          ? `This recipe has no task ${name}, so this never runs. Name a task that it has, or remove the function.`
          : `${name} is no task, and nothing calls it, so it never runs. Add a line such as "addtask ${name.slice("do_".length)} after do_compile before do_build", or remove the function.`,
      };
    }
  },
};

/** Where overrides are joined with `_`, `do_compile_mips` is the `do_compile` of another machine. */
function mayBeOverride({ store }: CheckedRecipe, name: string): boolean {
  return store.context.dialect.separator === "_" && taskNames(store).some((task) => name.startsWith(`${task}_`));
}

/** Classes name many a task that a recipe need not have, so in them only a call counts. */
function isCalled(checked: CheckedRecipe, name: string): boolean {
  const call = new RegExp(
    `^\\s*${escaped(name)}\\b|(?:exec_func|exec_task|addtask)\\(\\s*['"]${escaped(name)}['"]`,
    "m",
  );
  return checked.once(filesRead).some((source) => {
    const { words } = namesIn(source);
    if (source.statements.some((statement) => adds(statement, name))) return true;
    if (!words.has(name)) return false;
    if (!isClass(source) && !source.path.includes("/conf/")) return true;
    return source.statements.some((statement) =>
      statement.kind === "assignment"
        ? /funcs$|COMMAND|FUNC/.test(statement.flag?.text ?? statement.key.text) && statement.value.text.includes(name)
        : call.test(codeOf(statement)),
    );
  });
}

function adds(statement: Statement, name: string): boolean {
  return (
    statement.kind === "directive" &&
    statement.keyword === "addtask" &&
    [name, name.slice("do_".length)].includes(statement.words[0]?.text ?? "")
  );
}
