// Hovers on a fixture, as text that is easy to assert on.
import { hover } from "../../server/src/ide/hover/hover";
import { fixture } from "./fixture";
import { asRead } from "./markdown.mjs";

/** The items of the list with that title. */
export function section(text: string, title: string) {
  const block = text.split("\n\n").find((part) => part.startsWith(`${title}\n`));
  return block?.split("\n- ").slice(1) ?? [];
}

/** The hover at the fixture's cursor. `variant` is a word of BBCLASSEXTEND. */
export function hoverOf(text: string, options: Parameters<typeof fixture>[1] & { variant?: string } = {}) {
  const { variant, ...settings } = options;
  const files = fixture(text, settings);
  const { workspace, cursor } = files;
  if (variant) workspace.choose({ recipes: {}, variants: { [cursor.file]: variant } });
  const markdown = workspace.run(() => hover(workspace, { ...cursor, allVariants: true }))?.markdown ?? "";
  const read = asRead(markdown);
  return {
    ...files,
    markdown,
    text: read,
    value: /^```text\n([^]*?)\n```$/m.exec(markdown)?.[1],
    list: (title: string) => section(read, title),
  };
}
