/** `SRCREV` is set, but each repository takes its revision from a `SRCREV_name`. */
import { display } from "../../../datastore/model";
import { parametersOf } from "../../evidence/sources/fetcher";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const hiddenRevision: Rule = {
  code: "hidden-revision",
  severity: "warning",
  summary: "`SRCREV` names a commit, and `SRCREV_name` takes its place for every repository.",
  explanation: `A URL with \`;name=machine\` asks for \`SRCREV_machine\` first. A bbappend that sets \`SRCREV\` for a kernel thus
changes nothing. A \`SRCREV\` that another value refers to is left alone.`,
  unanimous: true,
  *recipe(checked) {
    const { assignments, store, variants, recipe, workspace } = checked;
    const line = assignments.findLast(({ key }) => key.text === "SRCREV");
    if (!line || !/^[\da-f]{40}$/.test(line.statement.value.text) || store.read("SRC_URI").unknown) return;
    const keys = variants.flatMap((variant) =>
      variant.store
        .words("SRC_URI")
        .filter((url) => /^git(?:sm)?:/.test(url) && !parametersOf(url).has("rev"))
        .flatMap((url) => (parametersOf(url).get("name") ?? "default").split(","))
        .map((name) => ({ key: `SRCREV_${name}`, value: variant.store.text(`SRCREV_${name}`) })),
    );
    const [first] = keys;
    if (!first || keys.some(({ value }) => !value || value === line.statement.value.text) || checked.incomplete) return;
    if (display(store.getRaw("SRCREV")) !== line.statement.value.text) return;
    if (
      [...recipe.files()].some(
        (path) => !path.endsWith(".bbclass") && /\$\{SRCREV\}|['"]SRCREV['"]/.test(workspace.source(path).text),
      )
    )
      return;
    yield {
      source: line.source,
      span: line.key,
      message: `The repository takes its revision from ${first.key}, so this commit is not fetched. Set ${first.key}, or remove this.`,
      fixes: [{ ...replacement(line.key, first.key), guess: true }],
    };
  },
};
