/** A recipe installs a file that a package of every image has too. */
import { posix } from "node:path";
import { escaped } from "../../../analysis/texts";
import { recipeNameOf } from "../../../workspace/recipe-files";
import type { CheckedRecipe } from "../../checked-recipe";
import { layersOf } from "../../evidence/names/readers";
import { isForTarget } from "../../evidence/shell/building";
import { ownEntries } from "../../evidence/shell/image";
import { packageOf } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";

export const fileClash: Rule = {
  code: "file-clash",
  severity: "warning",
  summary: "`do_install` installs a file of `/etc` that a recipe of `packagegroup-core-boot` installs too.",
  explanation: `Two packages cannot have one file, so \`do_rootfs\` fails for an image with both. A file such as \`/etc/fstab\` is replaced with a
bbappend for the recipe that has it. A recipe that names the other one, or uses alternatives, is left alone.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    const folder = `${store.text("sysconfdir")}/`;
    if (!isForTarget(checked) || store.inherits("update-alternatives") || checked.base.skip) return;
    for (const entry of checked.once(ownEntries)) {
      if (entry.kind !== "file" || entry.state !== "there" || !entry.path.startsWith(folder)) continue;
      const owner = ownerOf(checked, entry.path.slice(folder.length));
      if (
        owner === undefined ||
        !packageOf(checked, entry.path) ||
        checked.own.some(({ text }) => text.includes(owner))
      )
        continue;
      yield {
        ...entry.site(),
        message: `${owner} installs ${entry.path} too, so do_rootfs fails for an image with both. Put your file in its place with a bbappend for ${owner}.`,
      };
    }
  },
};

function bootRecipes(checked: CheckedRecipe): Set<string> {
  const group = layersOf(checked).sources(checked.build.recipeFiles().byName().get("packagegroup-core-boot") ?? []);
  return new Set(
    group.flatMap(({ text }) => text.match(/^ +[a-z][\w-]+(?= *\\?$)/gm) ?? []).map((name) => name.trim()),
  );
}

function ownerOf(checked: CheckedRecipe, file: string): string | undefined {
  const { workspace, build, recipe } = checked;
  const recipes = build.recipeFiles().byName();
  const installs = new RegExp(`^\\s*install .*\\$\\{D\\}\\$\\{sysconfdir\\}/${escaped(file)}$`, "m");
  return [...checked.once(bootRecipes)].find(
    (name) =>
      name !== recipeNameOf(recipe.file) &&
      (recipes.get(name) ?? []).some(
        (path) => installs.test(workspace.source(path).text) && !isRemoved(checked, path, posix.basename(file)),
      ),
  );
}

/** A bbappend of the other recipe may take its file out. */
function isRemoved(checked: CheckedRecipe, recipe: string, name: string): boolean {
  const appends = layersOf(checked).sources(checked.build.recipeFiles().appendsOf(recipe));
  return appends.some(({ text }) => new RegExp(`\\b(?:rm|mv) .*${escaped(name)}`).test(text));
}
