/** `COMPATIBLE_MACHINE` is set only under the overrides of the machines that it allows. */
import { display } from "../../../datastore/model";
import { isEdit } from "../../evidence/keys";
import type { Rule } from "../../rule";

const NAME = "COMPATIBLE_MACHINE";

export const openRestriction: Rule = {
  code: "open-restriction",
  severity: "warning",
  summary: "`COMPATIBLE_MACHINE` is set only for the machines that it allows, so all others are allowed too.",
  explanation: `For any other machine the variable is empty, and that means no restriction. A line that shuts one machine out needs
no default.`,
  example: {
    wrong: 'COMPATIBLE_MACHINE:demoarm = "demoarm"',
    right: 'COMPATIBLE_MACHINE = "^$"\nCOMPATIBLE_MACHINE:demoarm = "demoarm"',
  },
  unanimous: true,
  *recipe({ assignments, store, recipe, incomplete }) {
    const lines = assignments.filter(({ name }) => name === NAME);
    const [first] = lines;
    if (!first || first.source.path !== recipe.file || incomplete || display(store.getAssigned(NAME) ?? "")) return;
    const allows = ({ parts: [override, ...rest], statement: { value } }: typeof first): boolean =>
      override !== undefined &&
      !isEdit(override) &&
      rest.length === 0 &&
      !value.text.includes("!") &&
      (value.text.includes(override.text) || /^\(?(?:\.\*|\$\{MACHINE\})\)?$/.test(value.text));
    if (!lines.every(allows) || store.history(NAME).some(({ origin }) => origin.run)) return;
    const end = first.source.text.includes("\r\n") ? "\r\n" : "\n";
    const { start } = first.statement;
    const line = `${NAME} = "^$"`;
    yield {
      source: first.source,
      span: first.key,
      message: `For all other machines ${NAME} is empty, which allows them too. Put ${line} above this.`,
      fixes: [{ title: `Add ${line}`, edits: [{ start, end: start, text: line + end }], guess: true }],
    };
  },
};
