/** A file is given to a user, or a user to a group, that nothing creates. */
import { escaped, textOf } from "../../../analysis/texts";
import { filesMentioning } from "../../../workspace/mentions";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import { buildRuns } from "../../evidence/shell/building";
import type { Field } from "../../evidence/shell/follow";
import { siteOfField, type TaskRun } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";

/** What every Linux system has from the start. The list is in the sources of base-passwd, which are not at hand. */
const STANDARD =
  /^(?:root|daemon|bin|sys|sync|games|man|lp|mail|news|uucp|proxy|www-data|backup|list|irc|nobody|nogroup|adm|tty|disk|kmem|dialout|fax|voice|cdrom|floppy|tape|sudo|audio|dip|operator|src|shadow|utmp|video|sasl|plugdev|staff|users|input|kvm|wheel|shutdown|render|sgx)$/;

export const unknownOwner: Rule = {
  code: "unknown-owner",
  severity: "warning",
  summary: "`do_install` or `USERADD_PARAM` names a user or group that no recipe creates.",
  explanation: `\`chown\` and \`install -o\` know only the standard users and those that the class \`useradd\` adds, and fail for
any other. So does \`useradd -g\` for a group. A name counts as created if any file of the layers has it beside \`USERADD_PARAM\`
or \`GROUPADD_PARAM\`.`,
  example: {
    wrong: "do_install() {\n    install -d -o wren ${D}${datadir}\n}",
    right: "do_install() {\n    install -d -o daemon ${D}${datadir}\n}",
  },
  *recipe(checked) {
    if (checked.incomplete || checked.store.inherits("native")) return;
    yield* groupsOfUsers(checked);
    const told = new Set<string>();
    for (const run of checked.store.inherits("useradd") ? [] : checked.once(buildRuns)) {
      for (const field of run.task === "do_install" ? ownersIn(run) : []) {
        const name = field.text.split(/[:.]/).find((one) => !told.has(one) && !isCreated(checked, one));
        const site = name !== undefined && siteOfField(checked, run, field);
        if (!site) continue;
        told.add(name);
        yield {
          ...site,
          message: `No recipe creates ${name}, so ${run.name} fails. Inherit useradd, and add it there.`,
        };
      }
    }
  },
};

function ownersIn({ name, parameters }: TaskRun): Field[] {
  if (name === "install") return parameters.filter((_, at) => /^-[og]$/.test(parameters[at - 1]?.text ?? ""));
  if (!/^ch(?:own|grp)$/.test(name) || parameters.some(({ text }) => text.startsWith("--reference"))) return [];
  return parameters.filter(({ text }) => !text.startsWith("-")).slice(0, 1);
}

function* groupsOfUsers(checked: CheckedRecipe): Generator<Report> {
  const { own, store } = checked;
  if (!store.inherits("useradd") || own.some(({ text }) => /GROUPADD_PARAM|USERADD_DEPENDS/.test(text))) return;
  for (const { source, span, match, name, statement } of search(checked, /(?<=(?:\s|^)(?:-g|--gid) )[a-z][\w-]*/g)) {
    // An earlier command of the same value may make a user, and so a group, of that name.
    if (name !== "USERADD_PARAM" || (statement.kind === "assignment" && statement.value.text.includes(";"))) continue;
    if (isCreated(checked, match[0], source.path)) continue;
    const message = `No recipe creates the group ${match[0]}, so useradd fails. Add it with GROUPADD_PARAM.`;
    yield { source, span, message };
  }
}

function isCreated({ workspace }: CheckedRecipe, name: string, except?: string): boolean {
  if (!/^[a-z][\w-]*$/.test(name) || STANDARD.test(name)) return true;
  const word = new RegExp(`(?<![\\w-])${escaped(name)}(?![\\w-])`);
  // A user is often named after the recipe, or by a variable.
  return filesMentioning(workspace, "ADD_PARAM")
    .filter((file) => file !== except)
    .some((file) => word.test(textOf(workspace, file)) || file.includes(`/${name}`));
}
