/** `do_install` makes a link that misses a file which the recipe itself installs. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns } from "../../evidence/shell/building";
import { pathOf } from "../../evidence/shell/follow";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf, type Entry, type Image } from "../../evidence/shell/image";
import { siteOfField, type TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const danglingLink: Rule = {
  code: "dangling-link",
  severity: "warning",
  summary: "A link leads beside a file that the recipe installs, or takes that file's place.",
  explanation: `A link may lead to another package's file, so it is reported only where the recipe installs a file of that name in another
folder, or the same library in another version, and where every command of \`do_install\` is a plain one. \`ln -s\` takes the
existing file first; the other way round, the link replaces it.`,
  example: {
    wrong: "do_install() {\n    install -D x ${D}${bindir}/x\n    ln -sf y ${D}${bindir}/x\n}",
    right: "do_install() {\n    install -D x ${D}${bindir}/x\n    ln -sf x ${D}${bindir}/y\n}",
  },
  unanimous: true,
  *recipe(checked) {
    const links = checked.once(buildRuns).filter(({ name, task }) => name === "ln" && task === "do_install");
    const image = links.length > 0 && !checked.incomplete ? checked.once(imageOf) : undefined;
    if (!image?.complete) return;
    for (const run of links) {
      const [source] = run.command?.sources ?? [];
      const message = flawOf(checked, image, run);
      const site = message && source && siteOfField(checked, run, source);
      if (site) yield { ...site, message };
    }
  },
};

function flawOf({ store }: CheckedRecipe, { entries }: Image, run: TaskRun): string | undefined {
  const { options, sources: [source] = [], targets: [target] = [], into } = run.command ?? {};
  const root = store.text("D");
  if (!source || !target || into || !options?.has("s") || options.has("r") || !pathOf(run, target).startsWith(root))
    return undefined;
  const link = pathOf(run, target).slice(root.length);
  const wanted = posix.resolve(posix.dirname(link), source.text);
  // systemd goes by the name of such a link, wherever it leads.
  if ((link + wanted).includes(UNKNOWN) || /\.(?:wants|requires)\/|^\/(?:dev|run|var|tmp)\//.test(`${wanted} ${link}`))
    return undefined;
  const files = entries.filter(
    (entry) => entry.kind === "file" && entry.state === "there" && entry.run.name === "install",
  );
  const isThere = entries.some((entry) =>
    entry.kind === "folder"
      ? entry.path === wanted || entry.path === link
      : entry.path !== link && mayCover(entry.path, wanted),
  );
  if (isThere || wanted.startsWith(root)) return undefined;
  if (
    files.some(
      (file) => file.path === link && file.run.place === run.place && posix.dirname(wanted) === posix.dirname(link),
    )
  )
    return `The link takes the place of ${link}, which was just installed, and nothing installs ${wanted}. Name the existing file first.`;
  const meant = files.find((file) => file.path !== link && isMeant(file, wanted, source.text.startsWith("/")));
  return meant && `This leads to ${wanted}, but the recipe installs ${meant.path}.`;
}

/** An absolute link may well be to another package's program of the same name. */
function isMeant({ path }: Entry, wanted: string, isAbsolute: boolean): boolean {
  const library = (file: string): string | undefined => /^(.*\.so)\.\d+\.[\d.]+$/.exec(file)?.[1];
  const merged = (file: string): string => file.replace(/^\/usr/, "");
  if (library(wanted) !== undefined && library(wanted) === library(path)) return true;
  return !isAbsolute && posix.basename(path) === posix.basename(wanted) && merged(path) !== merged(wanted);
}
