/** A flag is set on a key with an override, where nothing looks for it. */
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { isEdit } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

/** Their flags are read by the bare name. Other variables have readers that put a package or a type after it. */
const READ_BARE = /^(?:do_\w+|PACKAGECONFIG|SRC_URI)$/;

export const idleFlag: Rule = {
  code: "idle-flag",
  severity: "warning",
  summary: "A flag of a task, of `PACKAGECONFIG` or of `SRC_URI` is set with an override or `:append`.",
  explanation: `Overrides work on values alone. \`do_compile:append[depends]\` sets a flag of another key, which nothing reads.
Use \`+=\` to add to a flag, and a variable with overrides in its value to make it conditional. The task of an image type has
\`_\` for each \`-\` and \`.\` of the type's name.`,
  example: { wrong: 'do_compile:append[depends] = " sh:do_install"', right: 'do_compile[depends] += "sh:do_install"' },
  standsAlone: true,
  recipe: ({ definitions }) =>
    definitions.flatMap(({ statement, ...rest }) =>
      statement.kind === "assignment" && statement.flag ? judge({ ...rest, statement }, statement.flag.text) : [],
    ),
};

function judge({ source, key, name, parts }: Definition<Assignment>, flag: string): Report[] {
  if (/^do_image_\w+[.-][\w.-]+$/.test(key.text)) {
    const task = key.text.replace(/[.-]/g, "_");
    const message = `The task of this image type is ${task}, so nothing reads this flag. Write that name.`;
    return [{ source, span: key, message, fixes: [{ ...replacement(key, task), guess: true }] }];
  }
  if (parts.length === 0 || !READ_BARE.test(name)) return [];
  const advice = parts.every(isEdit)
    ? `Write ${name}[${flag}], with += to add to it.`
    : `Set ${name}[${flag}], and put a variable that has the override into its value.`;
  return [{ source, span: key, message: `Overrides do not work on flags, so nothing reads this one. ${advice}` }];
}
