/** A list that installs nothing names a package that was meant for the device. */
import type { CheckedRecipe } from "../../checked-recipe";
import { isEdit } from "../../evidence/keys";
import { packagesOf, runtimeNeeds } from "../../evidence/packages";
import { isForTarget } from "../../evidence/shell/building";
import { onWord, possibleWords } from "../../evidence/value-words";
import type { Rule } from "../../rule";

export const neverInstalled: Rule = {
  code: "never-installed",
  severity: "warning",
  summary:
    "`DEPENDS` in a package group or a recipe of scripts, or `RDEPENDS` in an image, names what the device was meant to get.",
  explanation: `\`DEPENDS\` only fills the sysroot for compiling, and an image installs only \`IMAGE_INSTALL\`. So the word is built, and is missing on the device.
In a recipe that only installs files of the layer, only Python modules that no \`RDEPENDS\` has are reported.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store, assignments } = checked;
    for (const { source, statement, name, parts } of assignments) {
      if ((name !== "DEPENDS" && name !== "RDEPENDS") || !isForTarget(checked) || checked.incomplete) continue;
      if (!parts.every((part) => (isEdit(part) && part.text !== "remove") || part.text === "${PN}")) continue;
      const advice = (word: string): string | undefined =>
        name === "RDEPENDS" ? inImage(checked, word) : inDepends(checked, word);
      const all = possibleWords(source, statement);
      // Images cannot be installed, so a list that has one is there to have things built.
      if (name === "RDEPENDS" && all.some(({ text }) => /(?:^|-)image(?:-|$)/.test(text) && !/^kernel-/.test(text)))
        continue;
      const words = all.filter(
        ({ text }) => /^[a-z][\w.+-]*$/.test(text) && !/native|cross|image|initramfs/.test(text),
      );
      for (const word of words.length > 0 && !store.read(name).unknown ? words : []) {
        const message = advice(word.text);
        if (message === undefined) continue;
        yield onWord(source, word, message, undefined);
        break;
      }
    }
  },
};

function inImage({ store }: CheckedRecipe, word: string): string | undefined {
  if (!store.inherits("image") || store.words("PACKAGE_INSTALL").includes(word)) return undefined;
  return `In an image this only has ${word} built. To install it, put it into IMAGE_INSTALL.`;
}

function inDepends(checked: CheckedRecipe, word: string): string | undefined {
  const { store } = checked;
  const isGroup = store.inherits("packagegroup");
  if (!isGroup && !(word.startsWith("python3-") && checked.once(onlyInstalls))) return undefined;
  const needs = [...packagesOf(store)].map((name) => runtimeNeeds(store, name));
  // A group may mean to have some recipes built, and others installed.
  if (
    needs.some(
      (names) => !names || names.some((name) => (isGroup ? !packagesOf(store).has(name) : name.startsWith(word))),
    )
  )
    return undefined;
  return `DEPENDS only has ${word} built, and does not put it on the device. Put it into RDEPENDS:\${PN}.`;
}

/** It installs files of the layer, and no class and no line gives do_configure or do_compile any work. */
function onlyInstalls({ store, definitions }: CheckedRecipe): boolean {
  if (store.words("SRC_URI").length === 0 || !definitions.some(({ name }) => name === "do_install")) return false;
  const isDefault = (task: string): boolean =>
    store.history(task).every(({ flag, origin }) => flag !== undefined || origin.step === "configuration");
  const runsPython = definitions.some(
    ({ statement }) => statement.kind === "function" && /python|PYTHON\}/.test(statement.body.text),
  );
  return (
    isDefault("do_configure") &&
    isDefault("do_compile") &&
    !runsPython &&
    !store.words("SRC_URI").some((url) => !url.startsWith("file://") || /Makefile/.test(url))
  );
}
