/** A setting of images, SDKs or the kernel has a form that its class cannot use. */
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { onWord } from "../../evidence/value-words";
import { flawedWords, settingsIn, withComma, type Flaw, type WordJudges } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";
import { layoutOfImage, layoutsOfSettings } from "./missing-layout";

const KIB = { K: 1, M: 1024, G: 1024 * 1024 };

const JUDGES: WordJudges = [
  [/^(?:IMAGE_ROOTFS_(?:SIZE|MAXSIZE|EXTRA_SPACE|ALIGNMENT)|INITRAMFS_MAXSIZE)$/, withUnit],
  [
    /^IMAGE_OVERHEAD_FACTOR$/,
    (word) =>
      /^\d+,\d+$/.test(word)
        ? ["This takes a number with a point, so the image's tasks fail.", word.replace(",", ".")]
        : undefined,
  ],
  [
    /^TOOLCHAIN_HOST_TASK$/,
    (word) =>
      /^[a-z][\w.+-]*$/.test(word) && !/nativesdk|canadian|sdk|^meta-environment/.test(word)
        ? [
            "An SDK's own tools are nativesdk packages, so do_populate_sdk does not find this.",
            `nativesdk-${word.replace(/-native$/, "")}`,
          ]
        : undefined,
  ],
  [
    /^TOOLCHAIN_TARGET_TASK$/,
    (word) =>
      word.startsWith("nativesdk-")
        ? ["This package is for the SDK's host. Put it into TOOLCHAIN_HOST_TASK."]
        : undefined,
  ],
  [/(?:^|_)R(?:DEPENDS|RECOMMENDS)$|_INSTALL$/, ofModulePackage],
  [
    /^KERNEL_MODULE_(?:AUTOLOAD|PROBECONF)$/,
    (word) => {
      const bare = word.replace(/^kernel-module-|\.ko$/g, "");
      return bare === word
        ? withComma(word)
        : ["This takes a module's bare name, so the word matches none, and is ignored.", bare];
    },
  ],
];

export const badImageSetting: Rule = {
  code: "bad-image-setting",
  severity: "warning",
  summary:
    "A size has a unit, an SDK's package is in the wrong list, a module has its file's name, or `WKS_FILE` names no file.",
  explanation: `Each first shows at the end of a build, or on the device. \`IMAGE_ROOTFS_SIZE\` and its like are numbers of KiB, and what is added to \`IMAGE_ROOTFS_EXTRA_SPACE\` needs a \`+\`.
\`TOOLCHAIN_HOST_TASK\` takes nativesdk packages, and \`TOOLCHAIN_TARGET_TASK\` those of the target.
\`KERNEL_MODULE_AUTOLOAD\` takes names as \`modprobe\` does, and a module's package has \`-\` for \`_\`.
\`WKS_FILE\` is looked for along this release's \`WKS_SEARCH_PATH\` and beside the images, where a wic image is built.`,
  example: { wrong: 'KERNEL_MODULE_AUTOLOAD += "i2c-dev.ko"', right: 'KERNEL_MODULE_AUTOLOAD += "i2c-dev"' },
  standsAlone: true,
  *recipe(checked) {
    yield* checked.assignments.flatMap((assignment) => flawedWords(JUDGES, assignment));
    yield* checked.assignments.flatMap((assignment) => fusedSize(checked.store, assignment));
    yield* layoutOfImage(checked);
  },
  *configuration(checked) {
    yield* settingsIn(checked).flatMap((setting) => flawedWords(JUDGES, setting));
    yield* settingsIn(checked).flatMap((setting) => fusedSize(checked.configuration.store, setting));
    yield* layoutsOfSettings(checked);
  },
};

/** BitBake takes any name that starts so, since the kernel makes these packages as it is built. */
function ofModulePackage(word: string): Flaw | undefined {
  const made = word.toLowerCase().replaceAll("_", "-").replace(/\.ko$/, "");
  return word.startsWith("kernel-module-") && made !== word
    ? ["A module's package is named in lower case, with - for _ and without .ko, so there is none of this name.", made]
    : undefined;
}

function withUnit(word: string): Flaw | undefined {
  const [, number, unit = ""] = /^(\d+)([KMG])(?:i?B)?$/i.exec(word) ?? [];
  if (number === undefined) return undefined;
  const size = Number(number) * KIB[unit.toUpperCase() as keyof typeof KIB];
  return ["This takes a number of KiB, and with a unit the image's tasks fail.", String(size)];
}

/** Python works the value out as a sum. */
function fusedSize(store: Datastore, { source, statement, name, parts }: Definition<Assignment>): Report[] {
  const { value, operator } = statement;
  if (name !== "IMAGE_ROOTFS_EXTRA_SPACE" || !/^\s*\d+\s*$/.test(value.text)) return [];
  if (!parts.some(({ text }) => text === "append") && !(operator === "+=" && /\d\s+\d/.test(store.text(name))))
    return [];
  return [
    onWord(
      source,
      value,
      "This is joined to the number before it as text, and is not added.",
      ` + ${value.text.trim()}`,
    ),
  ];
}
