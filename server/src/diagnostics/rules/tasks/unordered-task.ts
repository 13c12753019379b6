/** A task that a recipe adds uses what another task makes, and neither waits for the other. */
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import { taskName } from "../../../evaluate/tasks";
import { taskNames } from "../../../graph/summary";
import type { CheckedRecipe } from "../../checked-recipe";
import { isRun } from "../../evidence/quality";
import { buildRuns } from "../../evidence/shell/building";
import { awaitedBy } from "../../evidence/task-order";
import type { Rule } from "../../rule";

interface Product {
  task: string;
  /** Finds a use of it in a task's text. */
  use: RegExp;
  what: string;
}

const reference = (names: string): RegExp => new RegExp(`\\$\\{(?:${names})\\}|getVar\\(["'](?:${names})["']`);

const PRODUCTS: Product[] = [
  { task: "do_unpack", use: reference("S|UNPACKDIR"), what: "the sources" },
  { task: "do_patch", use: reference("S"), what: "the patched sources" },
  {
    task: "do_prepare_recipe_sysroot",
    use: reference("CC|CXX|OBJCOPY|STRIP|STAGING_(?:BIN|DATA|INC|LIB)DIR(?:_NATIVE)?"),
    what: "the tools and files of DEPENDS",
  },
  { task: "do_compile", use: /^\s*(?:install|cp) .*\$\{B\}\/.*\$\{DEPLOYDIR\}/m, what: "what the build makes" },
  { task: "do_install", use: reference("D"), what: "the installed files" },
];
/** Each may bring what the task needs in another way. */
const OWN_MEANS = ["depends", "deptask", "rdeptask", "recrdeptask", "mcdepends", "prefuncs", "noexec"];

export const unorderedTask: Rule = {
  code: "unordered-task",
  severity: "warning",
  summary: "A task uses the sources, the sysroot or `${D}`, and does not wait for the task that makes them.",
  explanation: `BitBake runs tasks side by side unless \`addtask\` orders them, so such a build works only by luck. It is reported
for a task that a recipe adds to its build, and that comes neither after nor before \`do_unpack\`, \`do_patch\`,
\`do_prepare_recipe_sysroot\`, \`do_compile\` or \`do_install\`. So is one that writes into \`\${S}\` beside \`do_compile\`.`,
  example: {
    wrong: "do_list() {\n    ls ${D}\n}\naddtask list before do_build",
    right: "do_list() {\n    ls ${D}\n}\naddtask list after do_install before do_build",
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    for (const source of checked.own) {
      for (const statement of source.statements) {
        const [word] = statement.kind === "directive" && statement.keyword === "addtask" ? statement.words : [];
        if (!word || checked.incomplete) continue;
        const task = taskName(word.text);
        const product = unawaited(store, task);
        if (product) {
          const message = `${task} uses ${product.what}, but may run before ${product.task} has finished. Add "after ${product.task}".`;
          yield { source, span: word, message };
        } else if (changesSourcesLate(checked, task)) {
          const message = `${task} changes the sources, but do_compile does not wait for it, and may miss the change. Add "before do_compile".`;
          yield { source, span: word, message };
        }
      }
    }
  },
};

function unawaited(store: Datastore, task: string): Product | undefined {
  const tasks = new Set(taskNames(store));
  // An image waits for the do_deploy of every recipe that it needs.
  const runs = task === "do_deploy" || awaitedBy(store, "do_build").has(task);
  const means = task === "do_deploy" ? OWN_MEANS.filter((flag) => flag !== "prefuncs") : OWN_MEANS;
  if (!runs || means.some((flag) => store.words(task, flag).length > 0)) return undefined;
  const text = display(store.attempt(() => store.getRaw(task)).value).replace(/^\s*#.*/gm, "");
  const awaited = awaitedBy(store, task);
  return PRODUCTS.find(({ task: maker, use }) => {
    const makes = tasks.has(maker) && store.words(maker, "noexec").length === 0;
    if (!makes || !use.test(text) || (maker === "do_unpack" && store.words("SRC_URI").length === 0)) return false;
    // Where B is S, the file may be one of the sources.
    if (maker === "do_compile" && store.text("B") === store.text("S") && awaited.has("do_unpack")) return false;
    if (maker === "do_patch" && !/\.(?:patch|diff)\b/.test(store.text("SRC_URI"))) return false;
    return !awaited.has(maker) && !awaitedBy(store, maker).has(task);
  });
}

function changesSourcesLate(checked: CheckedRecipe, task: string): boolean {
  const { store } = checked;
  if (!awaitedBy(store, "do_build").has(task) || !isRun(store, "do_compile")) return false;
  if (awaitedBy(store, "do_compile").has(task) || awaitedBy(store, task).has("do_compile")) return false;
  return checked
    .once(buildRuns)
    .filter((run) => run.task === task && run.command?.action !== "make-folder")
    .some(({ command, outputs }) =>
      [...(command?.targets ?? []), ...outputs].some(({ word }) => /^"?\$\{S\}\//.test(word.text)),
    );
}
