/** A configuration sets what belongs to one recipe or image, and so sets it for all. */
import { JOINING } from "../../edits";
import { isEdit } from "../../evidence/keys";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report } from "../../rule";

/** The recipe that a word names gets it too, and then depends on itself or cannot find the file. */
const OF_ONE_RECIPE = /^(?:DEPENDS|RDEPENDS|SRC_URI|SYSTEMD_SERVICE)$/;

export function* forEveryRecipe(checked: CheckedConfiguration): Generator<Report> {
  for (const { source, statement, key, name, parts } of settingsIn(checked)) {
    if (!/\/conf\/(?:local|site|auto|(?:machine|distro)\/[^/]+)\.conf$/.test(source.path)) continue;
    if (!/^\s*[a-z]/.test(statement.value.text) || parts.some(({ text }) => text === "remove")) continue;
    if (!parts.every((part) => isEdit(part) || part.text === "${PN}")) continue;
    const adds = statement.operator in JOINING || parts.some(isEdit);
    if (OF_ONE_RECIPE.test(name)) {
      const advice =
        name === "RDEPENDS"
          ? "To put a package into images, use IMAGE_INSTALL:append"
          : "Add :pn- and the recipe's name";
      yield {
        source,
        span: key,
        message: `This goes into the ${name} of every recipe. ${advice}, or write a bbappend.`,
      };
    } else if (name === "IMAGE_INSTALL" && !adds && statement.operator === "=") {
      const message =
        "This takes the place of the default packages of every image, even those that it needs to start. Use IMAGE_INSTALL:append, with a blank first.";
      yield { source, span: key, message };
    }
  }
}
