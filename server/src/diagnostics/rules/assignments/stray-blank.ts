/** `+=` puts a blank into a value that must stay one word. */
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { inRecipesAndSettings } from "../../evidence/judged-lines";
import { expandKnown } from "../../evidence/keys";
import { possibleWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { quoted, replacement } from "../../wording";

/** Versions, and what becomes a part of a file's name or of a pattern. */
const ONE_WORD =
  /^(?:P[EVR]|PKG[EVR]|COMPATIBLE_(?:MACHINE|HOST)|\w+_(?:(?:BASE|LINK_)?NAME|SUFFIX|EXTENSION)|\w*VERSION)$/;
/** No word of a list starts so. */
const CONTINUES = /^(?:[|_]|[.+-](?![./]))/;

export const strayBlank: Rule = {
  code: "stray-blank",
  severity: "warning",
  summary: "`+=` puts a blank into a version, a name or a pattern that must stay one word.",
  explanation: `\`+=\` always adds a blank. A version or an image's name with one breaks the paths that are made from it, and in
\`COMPATIBLE_MACHINE\` the machine before it matches no longer. It is reported where the added text plainly carries on the word before it, as
\`+git\`, \`.1\`, \`-dev\` and \`|other\` do.`,
  example: { wrong: 'PR = "r0"\nPR += ".1"', right: 'PR = "r0"\nPR .= ".1"' },
  ...inRecipesAndSettings(({ store, assignments }) => assignments.flatMap((assignment) => judge(store, assignment))),
};

function judge(store: Datastore, { source, statement, name, key }: Definition<Assignment>): Report[] {
  if (statement.operator !== "+=" || !ONE_WORD.test(name)) return [];
  const added = possibleWords(source, statement)[0]?.text ?? expandKnown(store, statement.value.text) ?? "";
  const { value: before } = store.attempt(() => {
    const { pieces } = store.compose(key.text);
    const at = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
    return store.expand(
      pieces
        .slice(0, Math.max(at, 0))
        .map(({ text }) => text)
        .join(""),
    );
  });
  if (!CONTINUES.test(added) || !/^\S+$/.test(display(before ?? ""))) return [];
  const message = `+= adds a blank, so ${name} becomes ${quoted(`${display(before)} ${added}`)}. Write .= to add none.`;
  return [
    {
      source,
      span: statement.operatorSpan,
      message,
      fixes: [{ ...replacement(statement.operatorSpan, ".="), guess: true }],
    },
  ];
}
