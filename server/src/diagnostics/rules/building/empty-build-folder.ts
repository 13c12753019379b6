/** `B` is set apart from the sources, and a command looks for them there. */
import { display } from "../../../datastore/model";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import { isClass, type CheckedRecipe } from "../../checked-recipe";
import { buildRuns, isBuiltin, siteOfName } from "../../evidence/shell/building";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { follow, pathOf, type Field, type Run } from "../../evidence/shell/follow";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const emptyBuildFolder: Rule = {
  code: "empty-build-folder",
  severity: "warning",
  summary: "A task looks for a Makefile or a source file in a separate `B`, which is still empty.",
  explanation: `Tasks run in \`\${B}\`. Where that is not \`\${S}\`, as with Autotools, CMake and Meson, it is empty until a \`do_configure\`
fills it. A relative path is reported in the first commands of \`do_configure\`, until one may have written there. \`make\` is reported
where the recipe has no \`do_configure\`, and it is the first command of \`do_compile\` and has neither \`-C\` nor \`-f\`.`,
  example: {
    wrong: 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\ndo_compile() {\n    make all\n}',
    right: 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\ndo_compile() {\n    make -C ${S} O=${B} all\n}',
  },
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    if (checked.incomplete || checked.once(buildRuns).length === 0) return;
    const [sources = "", build = ""] = ["S", "B"].map((name) => store.text(name));
    if (!sources || !isWithin(store.text("WORKDIR"), build) || !/\/build$/.test(build)) return;
    if (isWithin(sources, build) || isWithin(build, sources) || /\bbuild\b/.test(store.text("SRC_URI"))) return;
    yield* makeWithoutMakefile(checked, build);
    yield* relativePaths(checked, build);
  },
};

function* makeWithoutMakefile(checked: CheckedRecipe, build: string): Generator<Report> {
  const { store } = checked;
  if (!checked.assignments.some(({ key }) => key.text === "B")) return;
  const run = checked.once(buildRuns).find(({ task, name }) => task === "do_compile" && name !== "unset");
  const [first] = follow(store, "do_compile").filter(({ name }) => name !== "unset");
  if (!run || run.word.start !== first?.word.start || !/^(?:oe_run)?make$/.test(run.word.text) || run.folder !== build)
    return;
  const [line = ""] =
    display(store.getRaw("do_compile"))
      .replace(/\\\n/g, " ")
      .match(/make\b.*/) ?? [];
  if (/(?:^|\s)(?:-[Cf]|--(?:directory|file|makefile))|\$(?!\{[A-Z_]+\})/.test(`${line} ${store.text("EXTRA_OEMAKE")}`))
    return;
  const prepares = /do_configure|^\s*addtask|do_(?:unpack|patch)[:_[]|do_compile\[pre/m;
  const site = !checked.allSources().some(({ text }) => prepares.test(text)) && siteOfName(checked, run);
  if (site)
    yield {
      ...site,
      message: "This runs in ${B}, which is empty, so make finds no Makefile. Add -C ${S}, or leave B as it was.",
    };
}

function* relativePaths(checked: CheckedRecipe, build: string): Generator<Report> {
  const { store } = checked;
  if (!checked.once(buildRuns).some(({ task }) => task === "do_configure")) return;
  if (!startsEmpty(checked, build)) return;
  for (const run of follow(store, "do_configure", (place) => checked.ownSource(place) !== undefined)) {
    if (run.when === "never") continue;
    const field = neededBy(run).find(({ text }) => !text.startsWith("/") && isWithin(build, pathOf(run, { text })));
    const site = field && run.when === "always" && run.folder === build && siteOfField(checked, run, field);
    if (site) {
      const better = `\${S}/${field.word.text.replace(/^\.\//, "")}`;
      const [effect, other] =
        run.name === "rm" ? ["nothing is removed", ", or drop the command"] : [`${field.word.text} is not found`, ""];
      yield {
        ...site,
        message: `This runs in \${B}, which is still empty, so ${effect}. The sources are in \${S}: write ${better}${other}.`,
        fixes: [{ ...replacement(site.span, better), guess: true }],
      };
      return;
    }
    if (mayWriteInto(build, run)) return;
  }
}

/** The files that a command takes to be there. */
function neededBy(run: Run): Field[] {
  const command = fileCommandOf(run);
  if (!command) return run.name.startsWith("./") ? [{ text: run.name, word: run.word }] : [];
  if (command.action === "copy") return run.name === "ln" ? [] : command.sources;
  return command.action === "change" || command.action === "remove" ? command.targets : [];
}

function mayWriteInto(folder: string, run: Run): boolean {
  const command = fileCommandOf(run);
  const isPlain =
    /^(?:echo|printf|test|\[|:)$/.test(run.name) || (isBuiltin(run.name) && !/^(?:eval|source)$/.test(run.name));
  if (!command && !isPlain) return true;
  return [...(command?.targets ?? []), ...run.outputs]
    .map((field) => pathOf(run, field))
    .some((path) => path.includes(UNKNOWN) || isWithin(folder, path) || isWithin(path, folder));
}

/** BitBake empties the folder for the task, or Autotools' class does and the recipe has no code that runs earlier. */
function startsEmpty(checked: CheckedRecipe, build: string): boolean {
  const { store } = checked;
  if (store.words("do_configure", "cleandirs").includes(build)) return true;
  const prepares = /^\s*addtask|do_(?:unpack|patch)[:_[]|do_configure\[pre|EXTRACONFFUNCS/m;
  return (
    store.inherits("autotools") &&
    !checked.allSources().some((source) => !isClass(source) && prepares.test(source.text))
  );
}
