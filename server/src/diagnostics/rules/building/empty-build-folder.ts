/** `B` is set apart from the sources, and `make` is run there although nothing has written a Makefile. */
import { display } from "../../../datastore/model";
import { isWithin } from "../../../host/paths";
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import { follow } from "../../evidence/shell/follow";
import type { Rule } from "../../rule";

export const emptyBuildFolder: Rule = {
  code: "empty-build-folder",
  severity: "warning",
  summary: "`do_compile` runs `make` in a separate `B`, where nothing has written a Makefile.",
  explanation: `Tasks run in \`\${B}\`. Where that is not \`\${S}\`, it is empty until a \`do_configure\` fills it. It is reported where the
recipe has none, adds no task before, and \`make\` is the first command and has neither \`-C\` nor \`-f\`.`,
  example: {
    wrong: 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\ndo_compile() {\n    make all\n}',
    right: 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\ndo_compile() {\n    make -C ${S} O=${B} all\n}',
  },
  unanimous: true,
  *recipe(checked) {
    const { store, recipe, workspace } = checked;
    if (!checked.assignments.some(({ key }) => key.text === "B") || checked.incomplete) return;
    const [sources = "", build = ""] = ["S", "B"].map((name) => store.text(name));
    if (!sources || !isWithin(store.text("WORKDIR"), build) || !/\/build$/.test(build)) return;
    if (isWithin(sources, build) || isWithin(build, sources) || /\bbuild\b/.test(store.text("SRC_URI"))) return;
    const run = checked.once(buildRuns).find(({ task, name }) => task === "do_compile" && name !== "unset");
    const [first] = follow(store, "do_compile").filter(({ name }) => name !== "unset");
    if (
      !run ||
      run.word.start !== first?.word.start ||
      !/^(?:oe_run)?make$/.test(run.word.text) ||
      run.folder !== build
    )
      return;
    const [line = ""] =
      display(store.getRaw("do_compile"))
        .replace(/\\\n/g, " ")
        .match(/make\b.*/) ?? [];
    if (
      /(?:^|\s)(?:-[Cf]|--(?:directory|file|makefile))|\$(?!\{[A-Z_]+\})/.test(`${line} ${store.text("EXTRA_OEMAKE")}`)
    )
      return;
    const prepares = /do_configure|^\s*addtask|do_(?:unpack|patch)[:_[]|do_compile\[pre/m;
    const site =
      ![...recipe.files()].some((path) => prepares.test(workspace.source(path).text)) && siteOfName(checked, run);
    if (site)
      yield {
        ...site,
        message: "This runs in ${B}, which is empty, so make finds no Makefile. Add -C ${S}, or leave B as it was.",
      };
  },
};
