/** A variable or function is for a class that the recipe does not inherit. */
import type { CheckedRecipe } from "../../checked-recipe";
import { inheritFix } from "../../evidence/names/inherit-fix";
import { classNameOf } from "../../evidence/names/layer-names";
import { slipFor } from "../../evidence/names/near-names";
import { layersOf, namesRead } from "../../evidence/names/readers";
import type { Report, Rule } from "../../rule";
import { listed, replacement } from "../../wording";
import { unreadNames, type Unread } from "../../evidence/names/unread";
import { idleInLocal } from "./idle-in-local";

export const classNotInherited: Rule = {
  code: "class-not-inherited",
  severity: "warning",
  summary: "Only a class that the recipe does not inherit reads a variable, or runs a function.",
  explanation: `\`SYSTEMD_SERVICE\` does nothing without \`inherit systemd\`, nor \`EXTRA_OECMAKE\` in a recipe that builds with
Meson. The layers' own classes say who reads what. A class that a configuration can add, as with \`INHERIT\`, or that the
recipe inherits under some condition, counts as inherited; one for \`IMAGE_CLASSES\`, such as \`extrausers\`, only if some
configuration names it. All the lines that wait for one class give one finding. In \`local.conf\`, a
variable is reported if only classes read it that nothing inherits, as \`SOURCE_MIRROR_URL\` is without \`own-mirrors\`.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const unread of checked.once(unreadNames)) {
      if (unread.reason.kind !== "class" || isForImages(checked, unread)) continue;
      const { classes } = unread.reason;
      const cause = `${unread.definitions[0].source.path} ${classes[0] ?? ""}`;
      if (!told.has(cause)) yield report(checked, unread, classes);
      told.add(cause);
    }
  },
  configuration: idleInLocal,
};

/** Whether the classes that read it are those of every image, and the recipe is none. */
export function isForImages(checked: CheckedRecipe, { reason }: Unread): boolean {
  if (reason.kind !== "class" || checked.store.inherits("image")) return false;
  return reason.classes.some((name) => name === "image" || name === "core-image");
}

function report(checked: CheckedRecipe, { name, definitions }: Unread, classes: string[]): Report {
  const [{ source, key, statement }] = definitions;
  const [best = ""] = classes;
  const span = { start: key.start, end: key.start + name.length };
  const verb = statement.kind === "function" ? "runs" : "reads";
  const who =
    classes.length > 1 ? `the classes ${listed(classes, 3)} ${verb.slice(0, -1)}` : `the class ${best} ${verb}`;
  const own = counterpart(checked, name);
  const misplaced = own === undefined && checked.store.inherits("image") && !servesImages(checked, best);
  const advice =
    own !== undefined
      ? `This recipe's classes read ${own}: use that`
      : misplaced
        ? "No other recipe sees an image's variables: set it in the configuration, or in the recipe that it is meant for"
        : `Add "inherit ${best}"`;
  const fix = own === undefined ? inheritFix(source, statement, best) : { ...replacement(span, own), guess: true };
  const empty = definitions.every((one) => one.statement.kind === "assignment" && !one.statement.value.text.trim());
  return {
    source,
    span,
    message: `Only ${who} ${name}, and this recipe does not inherit ${classes.length > 1 ? "them" : "it"}, so this does nothing. ${advice}, or remove this.`,
    fixes: misplaced ? [] : [fix],
    ...(empty && { atMost: "information" }),
  };
}

/** As against a class that builds or packages sources. */
function servesImages(checked: CheckedRecipe, name: string): boolean {
  const layers = layersOf(checked);
  const sources = layers.sources(layers.classFiles().get(name) ?? []);
  return !sources.some(
    ({ text }) =>
      /\b(?:do_(?:compile|install|package)|PACKAGESPLITFUNCS|populate_packages)\b/.test(text) &&
      !/IMAGE_ROOTFS|do_rootfs|do_image/.test(text),
  );
}

/** What an inherited class reads in its place, as Meson's does EXTRA_OEMESON. */
function counterpart(checked: CheckedRecipe, name: string): string | undefined {
  const inherited = checked.recipe.files();
  const read = checked.once(namesRead).filter(({ file }) => file.endsWith(".bbclass") && inherited.has(file));
  const alike = read.flatMap(({ file, variables }) => {
    const ending = classNameOf(file).toUpperCase();
    return [...variables].filter(
      (other) =>
        other.endsWith(ending) && other.length > ending.length + 5 && name.startsWith(other.slice(0, -ending.length)),
    );
  });
  return (
    alike[0] ??
    slipFor(
      name,
      read.flatMap(({ variables }) => [...variables]),
    )
  );
}
