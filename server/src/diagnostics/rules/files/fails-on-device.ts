/** A file is installed, and its name or its own text keeps the device from using it. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf, ownEntries } from "../../evidence/shell/image";
import { installedFiles, mayBeEdited, type InstalledFile } from "../../evidence/shell/local-files";
import { listedWords } from "../../evidence/shell/shipping";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";

const UNIT = /\.(?:service|socket|timer|path|mount|target)$/;
const PROGRAM = /^\s*Exec(?:Start|Stop|Reload)\w*\s*=\s*[-@+!:]*(\/[\w./+-]+)(?=\s|$)/gm;
const INSTALL_KEY = /^\s*(?:WantedBy|RequiredBy|UpheldBy)\s*=/m;

/** A folder of settings, and the names that its program reads there. */
const READ_NAMES: [folder: RegExp, names: RegExp, wanted: string][] = [
  [
    /\/(?:modprobe|modules-load|sysctl|tmpfiles|sysusers|ld\.so\.conf|[\w@.-]+\.service)\.d$/,
    /\.conf$/,
    "end in .conf",
  ],
  [/\/udev\/rules\.d$/, /\.rules$/, "end in .rules"],
  [/^\/etc\/profile\.d$/, /\.c?sh$/, "end in .sh"],
  [/\/systemd\/network$/, /\.(?:network|netdev|link)$/, "end in .network, .netdev or .link"],
  [/^\/etc\/sudoers\.d$/, /^[^.]+$/, "have no dot"],
];

export const failsOnDevice: Rule = {
  code: "fails-on-device",
  severity: "warning",
  summary:
    "A unit or a script of the layer is installed and cannot start, or a setting is in a file that is never read.",
  explanation: `The build reads none of this, so it first shows on the device:

- A unit runs a program from another folder than the one into which the recipe installs it.
- A unit has \`WantedBy\` outside its \`[Install]\` section, or the recipe enables units of which none has that section.
- A script's first line ends with a carriage return.
- A file in a folder such as \`modprobe.d\` or \`sudoers.d\` has a name that the program passes over.

The text is known only of files that come through \`file://\`. One that a command of the recipe may change is left alone.`,
  unanimous: true,
  *recipe(checked) {
    const files = checked.incomplete ? [] : checked.once(installedFiles);
    for (const file of files) {
      const message = UNIT.test(file.name) ? (misplacedKey(file) ?? wrongFolder(checked, file)) : carriageReturn(file);
      const site = message && !mayBeEdited(checked, file) && siteOfField(checked, file.run, file.field);
      if (site) yield { ...site, message };
    }
    if (files.length > 0) yield* neverEnabled(checked, files);
    yield* neverRead(checked);
  },
};

function carriageReturn({ name, text }: InstalledFile): string | undefined {
  return /^#!\s*\/\S+\r\n|^#!\s*\S+\/env +\S+\r\n/.test(text)
    ? `${name} has Windows line ends, so the device finds no interpreter of the name in its first line. Save it with LF.`
    : undefined;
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
        posix.basename(entry.path) === posix.basename(path),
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
function* neverEnabled(checked: CheckedRecipe, files: InstalledFile[]): Generator<Report> {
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

function* neverRead(checked: CheckedRecipe): Generator<Report> {
  for (const { path, kind, site } of checked.once(ownEntries)) {
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    const [, names, wanted = ""] = READ_NAMES.find(([pattern]) => pattern.test(folder)) ?? [];
    if (!names || kind !== "file" || names.test(name) || name.includes(UNKNOWN)) continue;
    // These are for a person or a script to put in force.
    if (
      /README|\.(?:in|sample|example|template|disabled?|off)$/.test(name) ||
      (names.test(name.replace(/\.\w+$/, "")) && !/\.(?:txt|conf|bak|orig)$/.test(name)) ||
      checked.store.inherits("update-alternatives")
    )
      continue;
    yield {
      ...site(),
      message: `In ${folder} only files are read whose names ${wanted}, so ${name} has no effect. Rename it.`,
    };
  }
}
