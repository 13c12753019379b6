/** A path is put together from folders that do not belong together. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import { recipeNameOf } from "../../../workspace/recipe-files";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { lettersOf } from "../../evidence/names/near-names";
import { layersOf } from "../../evidence/names/readers";
import { appliesIn, search, type Hit } from "../../evidence/paths-in-text";
import { unpackedOf } from "../../evidence/shell/unpacked";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

interface Mismatch {
  pattern: RegExp;
  /** What happens, and what to write in place of the match. */
  judge: (checked: CheckedRecipe, hit: Hit) => [effect: string, better: string] | undefined;
}

const MISMATCHES: Mismatch[] = [
  { pattern: /\/usr\/src\/debug\/\$\{PN\}\/(?:\$\{\w+\}|[\w.-])+/g, judge: debugSources },
  { pattern: /\$\{B\}\/\.\.\/(?:\$\{\w+\}|[\w.-])+/g, judge: besideBuild },
  { pattern: /(?<=unit_?dir=["']?(?:\$\{D\})?)\$\{systemd_\w*unitdir\}(?![\w/])/gi, judge: unitOption },
  { pattern: /\$\{systemd_unitdir\}\/user(?![\w.-])/g, judge: userUnits },
  { pattern: /(?<=\$\{S\}\/?)\$\{(systemd_(?:system_)?unitdir|(?:nonarch_)?base_\w+dir)\}/g, judge: inSources },
  {
    pattern: /\$\{(?:STAGING_DIR_NATIVE\}|RECIPE_SYSROOT_NATIVE\}|WORKDIR\}\/recipe-sysroot-native)\/?\$\{libdir\}/g,
    judge: inNativeSysroot,
  },
  { pattern: /\$\{libdir\}(?=\/security\/(?:pam_|\*\.so))/g, judge: pamModules },
  { pattern: /(?<=(?:--shell|-s)[ =]+)\/(?:usr\/)?bin\/nologin/g, judge: loginShell },
  { pattern: /(?<=^|[\s"'=]|\$\{D\})\/(?:usr\/[a-z]{3,7}(?=\/)|[a-z]{3})(?=\/)/g, judge: swappedLetters },
  { pattern: /(?<=\$\{(?:RECIPE_SYSROOT|STAGING_DIR_(?:HOST|TARGET))\})\/+lib(?=\/)/g, judge: inSysroot },
];

const LAYOUT = [
  "sysconfdir",
  "prefix",
  "localstatedir",
  "base_bindir",
  "bindir",
  "sbindir",
  "datadir",
  "includedir",
  "nonarch_libdir",
];

export const wrongFolder: Rule = {
  code: "wrong-folder",
  severity: "warning",
  summary: "A path names another folder than the one in which this release has such files.",
  explanation: `Found are a spelt-out folder of debug sources that is not \`TARGET_DBGSRC_DIR\`; \`\${B}/../NAME\` where the sources
are elsewhere; an option for systemd's units that is given the folder above them, or that of the other kind; the target's
\`\${libdir}\` inside the native sysroot, or a folder that moves inside \`\${S}\`; PAM modules outside \`\${base_libdir}\`; \`/lib\` in the sysroot
of a build with \`usrmerge\`; a standard folder with two letters swapped, such as \`/ect\`; and \`/bin/nologin\` as a user's shell.`,
  example: {
    wrong: 'USERADD_PARAM = "--shell /bin/nologin x"',
    right: 'USERADD_PARAM = "--shell /sbin/nologin x"',
  },
  standsAlone: true,
  *recipe(checked) {
    for (const { pattern, judge } of MISMATCHES) {
      const reports = new Map<string, Report>();
      for (const hit of search(checked, pattern)) {
        // A removal must spell the path as the line that it undoes does.
        if (hit.parts.some(({ text }) => text === "remove")) continue;
        const [effect, better] = judge(checked, hit) ?? [];
        if (effect === undefined || better === undefined) continue;
        const { source, span } = hit;
        const fix = { ...replacement(span, better), guess: true };
        // One path on several lines of a file is one mistake, and one fix mends them all.
        const first = reports.get(source.path + better);
        if (first) first.fixes?.[0]?.edits.push(...fix.edits);
        else reports.set(source.path + better, { source, span, message: `${effect} Write ${better}.`, fixes: [fix] });
      }
      yield* reports.values();
    }
  },
};

type Judgement = ReturnType<Mismatch["judge"]>;

function debugSources({ store }: CheckedRecipe, { match }: Hit): Judgement {
  const [written, real] = [expandKnown(store, match[0]), store.text("TARGET_DBGSRC_DIR")];
  if (written === undefined || !real || isWithin(real, written) || isWithin(written, real)) return undefined;
  return [`The debug sources are in ${real}, and this is ${written}.`, "${TARGET_DBGSRC_DIR}"];
}

function besideBuild(checked: CheckedRecipe, { match }: Hit): Judgement {
  const { store } = checked;
  const path = posix.resolve("/", expandKnown(store, match[0]) ?? "");
  const sources = store.text("S");
  if (path === sources || posix.basename(path) !== posix.basename(sources)) return undefined;
  if (posix.dirname(sources) !== checked.once(unpackedOf)?.folder) return undefined;
  const way = posix.relative(store.text("B"), posix.dirname(sources));
  return [
    "This release unpacks the sources into ${UNPACKDIR}, so there is no such folder.",
    `\${B}/${way}/${posix.basename(match[0])}`,
  ];
}

function unitOption({ store }: CheckedRecipe, { match, lead, statement }: Hit): Judgement {
  const option = /[\w-]*(?==["']?$)/.exec(lead)?.[0] ?? "";
  const kind = /user/i.test(option) ? "user" : "system";
  const better = `\${systemd_${kind}_unitdir}`;
  // A plain assignment makes a variable of the recipe's own, which may be meant for either.
  if (
    match[0] === better ||
    !store.text(`systemd_${kind}_unitdir`) ||
    (statement.kind === "function" && /^\s*\w+=/.test(lead))
  )
    return undefined;
  // A makefile that borrows BitBake's name means the same by it.
  if ((kind === "system" && match[0].includes("user")) || match[0] === `\${${option.toLowerCase()}}`) return undefined;
  return [`systemd looks for ${kind} units in ${store.text(`systemd_${kind}_unitdir`)}, and not here.`, better];
}

function userUnits(checked: CheckedRecipe, { lead }: Hit): Judgement {
  if (!checked.store.text("systemd_user_unitdir") || /\b(?:mv|rm|rmdir)\s/.test(lead)) return undefined;
  const isAlwaysMerged = layersOf(checked)
    .recipesWith("usrmerge")
    .some(({ path, text }) => recipeNameOf(path) === "systemd" && /^REQUIRED_DISTRO_FEATURES.*usrmerge/m.test(text));
  if (isAlwaysMerged) return undefined;
  return ["Without the feature usrmerge, systemd does not look for user units here.", "${systemd_user_unitdir}"];
}

function inSources({ store }: CheckedRecipe, { match: [, name = ""], after }: Hit): Judgement {
  if (!store.text(name) || !after.startsWith("/")) return undefined;
  const plain = store.text(name).replace(/^\/usr(?=\/(?:lib|s?bin))/, "");
  return [`${name} moves with the feature usrmerge, and the folders of the sources do not.`, plain];
}

function inNativeSysroot(checked: CheckedRecipe, hit: Hit): Judgement {
  const { store, base } = checked;
  if (!store.overrides().has("class-target") || !appliesIn(base, hit) || !store.text("STAGING_LIBDIR_NATIVE"))
    return undefined;
  return [
    "With multilib, libdir is /usr/lib64, but the native sysroot has its libraries in /usr/lib.",
    "${STAGING_LIBDIR_NATIVE}",
  ];
}

function pamModules({ store, own }: CheckedRecipe, { name }: Hit): Judgement {
  if (name !== "FILES" || !store.text("base_libdir")) return undefined;
  if (own.some(({ text }) => /base_libdir\}\/security|usrmerge|REQUIRED_DISTRO_FEATURES.*systemd/.test(text)))
    return undefined;
  return [
    "Without the feature usrmerge, PAM does not find modules here. Have them installed elsewhere.",
    "${base_libdir}",
  ];
}

function loginShell(_: CheckedRecipe, { name }: Hit): Judgement {
  return /USERADD_PARAM|USERS_PARAMS/.test(name)
    ? ["nologin is installed into /sbin, so this shell does not exist.", "/sbin/nologin"]
    : undefined;
}

function swappedLetters({ recipe }: CheckedRecipe, { match: [written], name }: Hit): Judgement {
  const { store } = recipe.configuration;
  if (/^(?:SUMMARY|DESCRIPTION)$/.test(name) || written === "/usr") return undefined;
  const isSwapped = (folder: string): boolean =>
    folder !== written && lettersOf(folder) === lettersOf(written) && nearest(written, [folder], 1) !== undefined;
  const meant = LAYOUT.find((variable) => isSwapped(store.text(variable)));
  return meant === undefined
    ? undefined
    : [
        `Two letters have changed places: the target has ${store.text(meant)}.`,
        name === meant ? store.text(meant) : `\${${meant}}`,
      ];
}

function inSysroot({ store }: CheckedRecipe): Judgement {
  const folder = store.text("nonarch_base_libdir");
  if (!folder || folder === "/lib") return undefined;
  return [`In this build, other recipes put such files into ${folder}.`, "${nonarch_base_libdir}"];
}
