/** A variable names a file that `do_install` does not install. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { CheckedRecipe } from "../../checked-recipe";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf } from "../../evidence/shell/image";
import { listedWords, patternsByPackage, type ListedWord } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";
import { nearest } from "../../wording";

export const notInstalled: Rule = {
  code: "not-installed",
  severity: "warning",
  unanimous: true,
  summary: "`SYSTEMD_SERVICE`, `INITSCRIPT_NAME`, `ALTERNATIVE` or `CONFFILES` names a file that is not installed.",
  explanation: `A missing unit stops \`do_package\`, a missing init script stops \`do_rootfs\`, and a wrong \`CONFFILES\` lets an
upgrade overwrite the user's file. It is reported only where every command of \`do_install\` is a plain one.`,
  *recipe(checked) {
    const words = listedWords(checked, /^(?:SYSTEMD_SERVICE|INITSCRIPT_NAME|CONFFILES|ALTERNATIVE)$/);
    const image = words.length > 0 && checked.once(patternsByPackage).size > 0 ? checked.once(imageOf) : undefined;
    if (!image?.complete || image.entries.length === 0 || checked.base.skip || checked.incomplete) return;
    const names = image.entries.filter(({ kind }) => kind === "file").map(({ path }) => posix.basename(path));
    for (const word of words) {
      for (const value of word.values.filter((other) => counts(checked, word, other))) {
        const places = placesOf(checked.store, word.definition.name, value);
        const found = image.entries.some(({ path, kind }) =>
          places.some((place) => mayCover(place, path, kind === "tree")),
        );
        if (found || places.length === 0) continue;
        const name = posix.basename(value);
        const near = nearest(name, names, 3);
        const elsewhere = image.entries.find(({ path }) => posix.basename(path) === near)?.path;
        const advice = elsewhere === undefined ? "Install it, or remove the name." : `It does install ${elsewhere}.`;
        yield {
          source: word.source,
          span: word.span,
          message: `do_install does not install ${places[0] ?? name}. ${advice}`,
        };
      }
    }
  },
};

/** Whether the word is in the final value, for a package that is made. */
function counts(checked: CheckedRecipe, { definition: { name }, owner }: ListedWord, value: string): boolean {
  const { store } = checked;
  if (owner === undefined) return name === "INITSCRIPT_NAME" && store.words(name).includes(value);
  const listed = name !== "SYSTEMD_SERVICE" || store.words("SYSTEMD_PACKAGES").includes(owner);
  return listed && checked.once(patternsByPackage).has(owner) && store.words(`${name}:${owner}`).includes(value);
}

/** Where the file may be. None if nothing looks for it in this build. */
function placesOf(store: Datastore, variable: string, value: string): string[] {
  const features = store.words("DISTRO_FEATURES");
  // A pattern may be there for the files of a bbappend.
  if (variable === "CONFFILES") return /^\/[^*]*$/.test(value) && !value.startsWith(store.text("D")) ? [value] : [];
  if (variable === "ALTERNATIVE") return placesOfAlternative(store, value);
  if (variable === "INITSCRIPT_NAME") {
    const used =
      store.inherits("update-rc.d") && features.includes("sysvinit") && !store.text("INHIBIT_UPDATERCD_BBCLASS");
    return used ? [`${store.text("INIT_D_DIR")}/${value}`] : [];
  }
  if (!store.inherits("systemd") || !features.includes("systemd")) return [];
  // A unit in a hard-coded folder has a finding of its own.
  const folders = [store.text("systemd_system_unitdir"), "/*/systemd/*", "/*/*/systemd/*"];
  return folders.flatMap((folder) => [value, value.replace(/@.*\./, "@.")].map((unit) => `${folder}/${unit}`));
}

/** The class renames the file that stands where the link is to be, unless the recipe names another. */
function placesOfAlternative(store: Datastore, name: string): string[] {
  const targets = ["", ...store.words("PACKAGES").map((owner) => `_${owner}`)].map((end) => `ALTERNATIVE_TARGET${end}`);
  const isGiven = (key: string): boolean => store.getAssigned(key) !== null || store.flagNames(key).includes(name);
  if (!store.inherits("update-alternatives") || targets.some(isGiven)) return [];
  const link = store.words("ALTERNATIVE_LINK_NAME", name)[0] ?? `${store.text("bindir")}/${name}`;
  return [link, `${link}.${store.text("BPN")}`];
}
