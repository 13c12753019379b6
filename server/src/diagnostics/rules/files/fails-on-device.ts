/** A file is installed, and its name or its own text keeps the device from using it. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { ownEntries } from "../../evidence/shell/image";
import { installedFiles, mayBeEdited, type InstalledFile } from "../../evidence/shell/local-files";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { flawOfUnit, neverEnabled, neverListed, typelessDropIns, UNIT } from "./unit-flaws";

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

- A unit runs a program from another folder than the one into which the recipe installs it, or a script without \`#!\`.
- A unit has a misspelt \`WantedBy\`, or has it outside its \`[Install]\` section, or the recipe enables units of which none has that section.
- A recipe inherits \`systemd\` and installs one unit, which wants to be enabled, but has no \`SYSTEMD_SERVICE\`.
- A folder of drop-ins lacks the unit's type, as \`x.d\` for \`x.service.d\`.
- A script's first line ends with a carriage return, or a udev rule has \`=\` for \`==\`.
- A file in a folder such as \`modprobe.d\` or \`sudoers.d\` has a name that the program passes over.

The text is known only of files that come through \`file://\`. One that a command of the recipe may change is left alone.`,
  unanimous: true,
  *recipe(checked) {
    const files = checked.incomplete ? [] : checked.once(installedFiles);
    for (const file of files) {
      const message = UNIT.test(file.name)
        ? flawOfUnit(checked, file, files)
        : (carriageReturn(file) ?? assignedMatch(file));
      const site = message && !mayBeEdited(checked, file) && siteOfField(checked, file.run, file.field);
      if (site) yield { ...site, message };
    }
    if (files.length > 0) yield* neverEnabled(checked, files);
    if (files.length > 0) yield* neverListed(checked, files);
    yield* neverRead(checked);
    yield* typelessDropIns(checked);
  },
};

function carriageReturn({ name, text }: InstalledFile): string | undefined {
  return /^#!\s*\/\S+\r\n|^#!\s*\S+\/env +\S+\r\n/.test(text)
    ? `${name} has Windows line ends, so the device finds no interpreter of the name in its first line. Save it with LF.`
    : undefined;
}

function assignedMatch({ name, text }: InstalledFile): string | undefined {
  if (!name.endsWith(".rules")) return undefined;
  const [, key] = /^(?:[^#\n]*, *| *)(ACTION|KERNELS?|SUBSYSTEMS?|DRIVERS?|ATTRS\{\w+\}) *=(?!=) *"/m.exec(text) ?? [];
  return key && `${name} has ${key}= where udev takes only ${key}==, so it ignores that rule.`;
}

function* neverRead(checked: CheckedRecipe): Generator<Report> {
  for (const { path, kind, site } of checked.once(ownEntries)) {
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    const [, names, wanted = ""] = READ_NAMES.find(([pattern]) => pattern.test(folder)) ?? [];
    if (!names || kind !== "file" || names.test(name) || name.includes(UNKNOWN)) continue;
    // These are for a person or a script to put in force.
    if (
      /README|\.(?:in|sample|example|template|disabled?|off)$/.test(name) ||
      (/\..*\./.test(name) && names.test(name.replace(/\.\w+$/, "")) && !/\.(?:txt|conf|bak|orig)$/.test(name)) ||
      checked.store.inherits("update-alternatives")
    )
      continue;
    yield {
      ...site(),
      message: `In ${folder} only files are read whose names ${wanted}, so ${name} has no effect. Rename it.`,
    };
  }
}
