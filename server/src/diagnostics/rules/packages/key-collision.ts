/** Key expansion or renaming overwrites another key. */
import { display, wordsOf, type Operation } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import type { Definition, CheckedRecipe } from "../../checked-recipe";
import { expandKnown, renamedTo } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import { namesOf, quoted, relatedAt } from "../../wording";

export const keyCollision: Rule = {
  code: "key-collision",
  severity: "warning",
  summary: "Two keys end up with the same name, and one's value is lost.",
  explanation: `Keys that hold \`\${...}\` are expanded after the whole recipe has been read, and replace a key that
already has that name, whatever the order of the lines and even with \`+=\`. Multilib's renaming does the same. Spell
both keys alike, or use \`:append\`.`,
  example: {
    wrong: 'RDEPENDS:x = "sh"\nRDEPENDS:${PN} = "zlib"',
    right: 'RDEPENDS:${PN} = "sh"\nRDEPENDS:${PN} += "zlib"',
  },
  *recipe(checked) {
    for (const definition of checked.definitions) {
      if (definition.parts.length === 0 && !definition.name.includes("${")) continue;
      for (const variant of checked.variants) yield* collisions(checked, variant, definition);
    }
  },
};

function* collisions(
  checked: CheckedRecipe,
  variant: Variant,
  { source, statement, key }: Definition,
): Generator<Report> {
  const { store } = variant;
  const name = expandKnown(store, store.normalise(key.text));
  const history = name === undefined ? [] : store.history(renamedTo(store, name));
  const isOurs = ({ origin, flag }: Operation): boolean => origin.place?.statement === statement && flag === undefined;
  for (const rename of history) {
    const { overwritten, origin } = rename;
    if (!overwritten || origin.step === "anonymous functions") continue;
    const winner = history.findLast((other) => other.key === rename.key && other.kind !== "renameVar" && !other.flag);
    const lost = overwritten.pieces.find(({ operation }) => isOurs(operation));
    const [first] = overwritten.pieces;
    // Where both lines are being checked, the one that loses gets the finding.
    const loser = first?.operation.origin.place;
    if (!lost && (!winner || !isOurs(winner) || checked.ownSource(loser) || loser?.file.endsWith(".bbclass"))) continue;
    const text = lost?.text ?? display(overwritten.value);
    const { value, unknown } = store.read(renamedTo(store, display(rename.text)));
    const expanded = expandKnown(store, text);
    if (unknown || expanded === undefined || wordsOf(expanded).every((word) => wordsOf(value).includes(word))) continue;
    const where = variant === checked.base ? "" : `In ${namesOf([variant])}, `;
    yield {
      source,
      span: key,
      message: `${where}${rename.key} becomes ${display(rename.text)} and replaces that key, so ${quoted(text)} is lost.`,
      related: lost
        ? relatedAt(checked.workspace, winner?.origin.place, `${rename.key} is set here.`)
        : relatedAt(checked.workspace, loser, "This value is lost."),
    };
  }
}
