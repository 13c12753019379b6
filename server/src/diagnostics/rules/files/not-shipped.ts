/** `do_install` leaves something that no package takes. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf, type Entry, type Image } from "../../evidence/shell/image";
import { listedWords, packagesByCode, patternsByPackage, spelled } from "../../evidence/shell/shipping";
import { gravityOf, isDecisive, siteOfField, taskRuns } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const notShipped: Rule = {
  code: "not-shipped",
  severity: "error",
  stage: "do_package",
  summary: "`do_install` installs a file that no package's `FILES` takes.",
  explanation: `Plain commands such as \`install\`, \`cp\`, \`ln\`, \`mv\` and \`rm\` are followed through loops, calls and the
conditions that the metadata decides. What \`make install\` adds is not known, and nor is what Python adds to \`FILES\`
while packaging. It is an error where the command surely runs, all others are followed too, and \`ERROR_QA\` has
\`installed-vs-shipped\`; otherwise a warning. The fix adds the path to the main package.`,
  *recipe(checked) {
    const { store } = checked;
    // Where the recipe is skipped, the machine or distro that it is written for may add to FILES.
    if (checked.base.skip || !checked.once(taskRuns).some(({ task }) => task === "do_install")) return;
    const gravity = gravityOf(checked, "installed-vs-shipped");
    const image = checked.once(imageOf);
    const packages = checked.once(patternsByPackage);
    if (!gravity || !image || packages.size === 0) return;
    const patterns = [...packages.values()].flat();
    const left = image.entries.filter((entry) => isLeft(image, entry, patterns) && !isTakenByClass(checked, entry));
    if (left.length === 0 || checked.incomplete || packagesByCode(checked)) return;
    const told = new Set<string>();
    for (const entry of left) {
      const site = siteOfField(checked, entry.run, entry.field);
      const outer = left.filter(({ path }) => isWithin(path, entry.path)).sort((a, b) => a.path.length - b.path.length);
      const path = (outer[0] ?? entry).path;
      const group = outer[0]?.kind === "file" ? posix.dirname(path) : path;
      if (!site || told.has(group) || hasOtherCause(checked, entry, patterns)) continue;
      told.add(group);
      // A copy that fails for want of its folder installs nothing.
      if (!entry.run.tolerated && image.homeless.some(({ run }) => run === entry.run)) continue;
      const paths = left.filter(
        (other) => other.path === path || (group !== path && posix.dirname(other.path) === group),
      );
      const words = [...new Set(paths.map((other) => spelled(store, other.path).replaceAll(UNKNOWN, "*")))];
      const line = `FILES${store.context.dialect.separator}\${PN} += "${words.join(" ")}"`;
      const { text } = site.source;
      const newline = text.includes("\r\n") ? "\r\n" : "\n";
      const edit = {
        start: text.length,
        end: text.length,
        text: (text.endsWith("\n") ? "" : newline) + line + newline,
      };
      const sure =
        image.complete && !path.includes(UNKNOWN) && isDecisive(checked, { ...entry.run, task: "do_install" });
      yield {
        ...site,
        message: `${path.replaceAll(UNKNOWN, "*")} is installed, but no package takes it ("installed but not shipped"). Add ${line}, or do not install it.`,
        atMost: sure ? gravity : "warning",
        fixes: packages.has(store.text("PN")) ? [{ title: `Add ${line}`, edits: [edit] }] : [],
      };
    }
  },
};

function isLeft({ entries, complete }: Image, entry: Entry, patterns: string[]): boolean {
  const { path, kind, state } = entry;
  if (state !== "there" || path === "/" || path.startsWith(`/${UNKNOWN}`) || path.includes("/.debug")) return false;
  if (!patterns.some((pattern) => mayCover(pattern, path, kind !== "file"))) {
    // A folder whose files were moved away is usually removed with them, in a way that is not followed.
    return kind !== "folder" || !entries.some((other) => other.state === "doubtful" && isWithin(path, other.path));
  }
  // A pattern for what is in a folder does not take the empty folder. With no file at all, the recipe is not finished.
  const isEmpty = (): boolean =>
    entries.some((other) => other.kind !== "folder") &&
    !entries.some((other) => other.path !== path && mayCover(path, other.path)) &&
    !entries.some((other) => other.kind === "tree" && mayCover(other.path, path));
  return kind === "folder" && complete && !patterns.some((pattern) => mayCover(pattern, path)) && isEmpty();
}

function isTakenByClass({ store }: CheckedRecipe, { path, kind }: Entry): boolean {
  const inFolder = (pattern: string): boolean => mayCover(pattern, path, kind !== "file");
  if (store.inherits("kernel-module-split") && /\/(?:modules|modprobe\.d|modules-load\.d)\b|^\/etc$/.test(path))
    return true;
  if (store.inherits("update-alternatives") && kind !== "folder" && /bin\//.test(path)) return true;
  if (!store.inherits("systemd")) return false;
  // Without the feature, the class removes the folder.
  if (!store.words("DISTRO_FEATURES").includes("systemd")) return inFolder(store.text("systemd_unitdir"));
  const stems = store
    .words("SYSTEMD_PACKAGES")
    .flatMap((name) => [...store.words(`SYSTEMD_SERVICE:${name}`), ...store.words("SYSTEMD_SERVICE")])
    .flatMap((unit) => {
      const stem = unit.replace(/(?:@.*)?\.\w+$/, "");
      // A service may name any socket under Also=.
      return [unit, `${stem}@.*`, `${stem}.service`, "*.socket"];
    });
  const folders = [store.text("systemd_system_unitdir"), store.text("systemd_user_unitdir")];
  return folders.some((folder) => stems.some((stem) => inFolder(`${folder}/${stem}`)));
}

/** A line that was meant to take it is at fault, or a hard-coded folder is. Those have findings of their own. */
function hasOtherCause(checked: CheckedRecipe, { path, kind }: Entry, patterns: string[]): boolean {
  const { store } = checked;
  const root = store.text("root_prefix");
  if (root !== "" && /^\/(?:lib|s?bin)(?:\/|$)/.test(path)) return true;
  const words = listedWords(checked, /^FILES?(?:_|$)/i);
  const meant = words.flatMap(({ values }) => values);
  // A reference that stays unexpanded may have been meant for any path.
  const broken = words.some(({ written }) => !written.includes("${@") && expandKnown(store, written) === undefined);
  if (broken || meant.some((pattern) => /\$|^\{/.test(pattern))) return true;
  const written = [...meant, ...patterns].map((pattern) => pattern.replace(store.text("D"), "").replace(/\{.*/, "*"));
  const units = store.inherits("systemd") ? [] : listedWords(checked, /^SYSTEMD_SERVICE$/);
  return (
    (units.length > 0 && path.includes("/systemd")) ||
    written.some(
      (pattern) => mayCover(pattern, path) || (root !== "" && mayCover(root + pattern, path, kind !== "file")),
    )
  );
}
