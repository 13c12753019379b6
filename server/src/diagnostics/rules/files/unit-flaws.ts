/** What keeps a systemd unit of the layer from being enabled or from starting. */
import { posix } from "node:path";
import type { SourceFile } from "../../../syntax/reader";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { inheritedBy } from "../../evidence/names/readers";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf, ownEntries } from "../../evidence/shell/image";
import { mayBeEdited, type InstalledFile } from "../../evidence/shell/local-files";
import { listedWords } from "../../evidence/shell/shipping";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Report } from "../../rule";
import { nearest } from "../../wording";

export const UNIT = /\.(?:service|socket|timer|path|mount|target)$/;
const UNIT_TYPES = /^(?:service|socket|timer|path|(?:auto)?mount|target|slice|scope|swap|device)$/;
const PROGRAM = /^\s*Exec(?:Start|Stop|Reload)\w*\s*=\s*[-@+!:]*(\/[\w./+-]+)(?=\s|$)/gm;
const INSTALL_KEY = /^\s*(?:WantedBy|RequiredBy|UpheldBy)\s*=/m;
const USUAL_TARGETS = "multi-user graphical default sysinit network-online local-fs sockets timers"
  .split(" ")
  .map((name) => `${name}.target`);

export function flawOfUnit(checked: CheckedRecipe, unit: InstalledFile, files: InstalledFile[]): string | undefined {
  return misplacedKey(unit) ?? misspelledTarget(unit) ?? wrongFolder(checked, unit) ?? bareScript(checked, unit, files);
}

function misspelledTarget({ name, text }: InstalledFile): string | undefined {
  const wanting = text.match(/(?<=^\s*(?:WantedBy|RequiredBy)\s*=).*/gm) ?? [];
  for (const word of wanting.flatMap((line) => line.trim().split(/\s+/))) {
    const meant = USUAL_TARGETS.includes(`${word}.target`) ? `${word}.target` : nearest(word, USUAL_TARGETS, 1);
    if (meant !== undefined && meant !== word)
      return `${name} is wanted by ${word}, which no boot reaches, so it never starts. Did you mean ${meant}?`;
  }
  return undefined;
}

/** A shell would run such a script itself, but systemd asks the kernel to. */
function bareScript(checked: CheckedRecipe, { name, text }: InstalledFile, files: InstalledFile[]): string | undefined {
  const programs = [...text.matchAll(PROGRAM)].map(([, path = ""]) => checked.store.text("D") + path);
  const script = files.find(
    (file) =>
      /\.(?:sh|py)$/.test(file.name) &&
      file.paths.some((path) => programs.includes(path)) &&
      !file.text.startsWith("#!"),
  );
  return script?.text.trim() && !mayBeEdited(checked, script)
    ? `${name} runs ${script.name}, which does not start with #!, so it fails with "Exec format error". Name the interpreter in the script's first line.`
    : undefined;
}

/** A file's name, whichever of - and _ it has. */
function outline(path: string): string {
  return posix.basename(path).replaceAll("_", "-");
}

function misplacedKey({ name, text }: InstalledFile): string | undefined {
  const [, section] = text.split(/^(?=\[)/m).flatMap((part) => {
    const header = /^\[(?!Install\])\w+\]/.exec(part)?.[0];
    return header !== undefined && INSTALL_KEY.test(part) ? [part, header] : [];
  });
  return section && `${name} says what wants it under ${section}, where systemd ignores that. Put it under [Install].`;
}

function wrongFolder(checked: CheckedRecipe, { name, text }: InstalledFile): string | undefined {
  const entries = checked.once(imageOf)?.entries.filter(({ state }) => state !== "gone") ?? [];
  // Under usrmerge both spellings lead to one file.
  const merged = (path: string): string =>
    checked.store.words("DISTRO_FEATURES").includes("usrmerge") ? path.replace(/^\/(?=s?bin\/|lib)/, "/usr/") : path;
  for (const [, wanted = ""] of text.matchAll(PROGRAM)) {
    const path = merged(posix.normalize(wanted));
    const other = entries.find(
      (entry) =>
        entry.kind === "file" &&
        /\/(?:s?bin|libexec)\//.test(entry.path) &&
        !entry.path.includes(UNKNOWN) &&
        outline(entry.path) === outline(path),
    );
    if (!other || entries.some((entry) => entry.kind !== "folder" && mayCover(entry.path, path))) continue;
    // systemd needs usrmerge in newer releases, and a class may make the link.
    if (
      other.path.replace(/^\/usr/, "") === path.replace(/^\/usr/, "") ||
      checked.store.inherits("update-alternatives")
    )
      continue;
    return `${name} runs ${wanted}, but the recipe installs that program as ${other.path}. Make the two agree.`;
  }
  return undefined;
}

/** A unit without `[Install]` may be started by another, so only a recipe that asks for it in so many words is told. */
export function* neverEnabled(checked: CheckedRecipe, files: InstalledFile[]): Generator<Report> {
  const units = listedWords(checked, /^SYSTEMD_SERVICE$/);
  const asks = listedWords(checked, /^SYSTEMD_AUTO_ENABLE$/);
  const [first] = units;
  if (!first || asks.length === 0 || asks.some(({ values }) => values[0] !== "enable")) return;
  const lacksSection = (unit: string): boolean => {
    const file = files.find(({ name }) => name === unit);
    return (
      file !== undefined &&
      !/^\s*\[Install\]/m.test(file.text) &&
      !INSTALL_KEY.test(file.text) &&
      !mayBeEdited(checked, file)
    );
  };
  if (!units.every(({ values }) => values.length > 0 && values.every(lacksSection))) return;
  // A link or a udev rule starts it as well.
  if (checked.own.some(({ text }) => /\.(?:wants|requires|rules|timer|socket|path)\b|dbus-1/.test(text))) return;
  yield {
    source: first.source,
    span: first.span,
    message: `${first.values[0] ?? ""} has no [Install] section, so enabling it does nothing. Add one, with a line such as WantedBy=multi-user.target.`,
  };
}

/** Without a list of units the class does nothing, so whoever inherits it has forgotten the list. */
export function* neverListed(checked: CheckedRecipe, files: InstalledFile[]): Generator<Report> {
  const { store, own } = checked;
  const [unit, ...more] = files.filter(({ name }) => UNIT.test(name) || name.endsWith(".rules"));
  // Of several units the user chooses one, or they start each other.
  if (!unit || more.length > 0 || !/^[^@]+\.service$/.test(unit.name) || !INSTALL_KEY.test(unit.text)) return;
  const inheritsIt = (source: SourceFile): boolean => inheritedBy(source).includes("systemd");
  if (
    !unit.paths.some((path) => path.includes("/systemd/system")) ||
    !store.inherits("systemd") ||
    !own.some(inheritsIt)
  )
    return;
  const sources = checked.allSources();
  const provides = (source: SourceFile): boolean =>
    !source.path.endsWith("/systemd.bbclass") &&
    /SYSTEMD_(?:SERVICE|AUTO_ENABLE)|\.wants\b|\.preset\b|systemctl/.test(source.text);
  const site = !sources.some(provides) && siteOfField(checked, unit.run, unit.field);
  if (!site) return;
  yield {
    ...site,
    message: `No SYSTEMD_SERVICE names ${unit.name}, so the class systemd does not enable it. Add SYSTEMD_SERVICE:\${PN} = "${unit.name}".`,
  };
}

export function* typelessDropIns(checked: CheckedRecipe): Generator<Report> {
  for (const { path, kind, site } of checked.once(ownEntries)) {
    const [, unit] = /\/systemd\/(?:system|user)\/([\w@-]+)\.d\/[^/]+\.conf$/.exec(path) ?? [];
    // A folder that is named after a type alone is for all units of that type.
    if (unit === undefined || kind !== "file" || UNIT_TYPES.test(unit)) continue;
    yield {
      ...site(),
      message: `systemd reads drop-ins only from a folder with the unit's whole name, so this has no effect. Write ${unit}.service.d.`,
    };
  }
}
