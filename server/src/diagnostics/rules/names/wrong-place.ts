/** A recipe sets what counts only in an image, in the configuration, or in another recipe. */
import { posix } from "node:path";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { namesIn } from "../../evidence/names/file-names";
import { matchesIn } from "../../evidence/names/references";
import type { Report, Rule } from "../../rule";
import { listed } from "../../wording";
import { isForImages } from "./class-not-inherited";
import { forEveryRecipe } from "./for-every-recipe";
import { unreadNames } from "../../evidence/names/unread";

/** BitBake takes these from the configuration, before it reads any recipe. */
const READ_BEFORE_RECIPES = /^(?:INHERIT|BBMASK|BBFILES|BBLAYERS|BBMULTICONFIG|ASSUME_PROVIDED|BB_NUMBER_THREADS)$/;
/** The core layer's switches for a whole build. An image reads them too, which hides that no other recipe follows. */
const FOR_ALL_RECIPES =
  /^(?:(?:DISTRO|MACHINE)(?:_FEATURES(?:_\w+)?)?|INIT_MANAGER|PACKAGE_CLASSES|LICENSE_FLAGS_(?:ACCEPTED|WHITELIST)|TCLIBC|DEFAULTTUNE)$/;

export const wrongPlace: Rule = {
  code: "wrong-place",
  severity: "warning",
  summary:
    "A recipe sets what counts only in an image, in the configuration, or in another recipe; or a configuration what belongs to one recipe.",
  explanation: `Each recipe has variables of its own, and no other recipe sees them. So \`IMAGE_INSTALL\` does nothing outside
an image, \`INHERIT\` nothing outside the configuration, and \`DISTRO_FEATURES\` in an image changes none of the
packages that go into it. Nor does a test of \`IMAGE_FEATURES\` in a package's recipe see the image's. The reverse is found too: \`DEPENDS\` or \`SRC_URI\` in a configuration is that of every recipe, and \`IMAGE_INSTALL =\` that of every image.`,
  example: { wrong: 'INHERIT += "greeting"', right: "inherit greeting" },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const unread of checked.once(unreadNames)) {
      const { name, definitions, reason } = unread;
      if (isForImages(checked, unread)) {
        const message = `Only an image reads ${name}, and no image sees the variables of this recipe. Set it in the image's recipe, or in local.conf.`;
        const isEmpty = definitions.every(
          ({ statement }) => statement.kind === "assignment" && !statement.value.text.trim(),
        );
        yield { ...report(definitions[0], message), ...(isEmpty && { atMost: "information" }) };
      } else if (reason.kind === "recipes") {
        const readers = listed(
          reason.files.map((file) => posix.basename(file)),
          3,
        );
        yield report(
          definitions[0],
          `${name} is read in ${readers}, but no other recipe sees the variables of an image. ${MOVE}`,
        );
      }
    }
    for (const assignment of checked.assignments) yield* ofConfiguration(checked, assignment);
    yield* askingTheImage(checked);
  },
  configuration: forEveryRecipe,
};

const MOVE = "Set it in local.conf, or in the file of the distro or machine.";

function* ofConfiguration(checked: CheckedRecipe, definition: Definition): Generator<Report> {
  const { name, source, statement } = definition;
  const early = READ_BEFORE_RECIPES.test(name);
  if (!early && !(FOR_ALL_RECIPES.test(name) && checked.store.inherits("image"))) return;
  // A recipe may give a default to what it reads itself, and a file may serve the configuration too.
  if (checked.own.some((own) => namesIn(own).variables.has(name)) || source.path.includes("/conf/")) return;
  if (statement.kind === "assignment" && statement.operator.startsWith("?") && !early) return;
  const effect = early
    ? `BitBake reads ${name} only from the configuration, so in a recipe it does nothing.`
    : `This changes ${name} for the image's own recipe alone: the packages that go into it are built without the change.`;
  yield report(definition, `${effect} ${name === "INHERIT" ? 'Write "inherit" and the name of the class.' : MOVE}`);
}

/** One package goes into every image, and its recipe sees the features of none. */
function* askingTheImage(checked: CheckedRecipe): Generator<Report> {
  const { store, definitions, base } = checked;
  if (store.inherits("image") || !store.overrides().has("class-target") || store.words("PACKAGES").length === 0) return;
  if (base.skip || checked.incomplete || definitions.some(({ name }) => name === "IMAGE_FEATURES")) return;
  for (const definition of definitions.filter(({ source }) => !source.path.includes("/conf/"))) {
    const [test] = matchesIn(definition, /(?<=\.(?:contains|contains_any|filter)\(\s*['"])IMAGE_FEATURES(?=['"])/g);
    if (!test) continue;
    const message =
      "This sees only what the configuration puts into IMAGE_FEATURES, and nothing that an image's recipe adds. Test a distro feature, or make the change in the image.";
    yield { source: definition.source, span: test.span, message };
    return;
  }
}

function report({ source, key, name }: Definition, message: string): Report {
  return { source, span: { start: key.start, end: key.start + name.length }, message };
}
