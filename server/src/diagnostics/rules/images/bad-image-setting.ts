/** A setting of images, SDKs or the kernel has a form that its class cannot use. */
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import { assignsVariable, definitionsOf, isClass, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { onWord, possibleWords, siteOfValue } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

type Flaw = [message: string, meant?: string];

const KIB = { K: 1, M: 1024, G: 1024 * 1024 };

/** By variable: what is wrong with one word of it. */
const JUDGES: [RegExp, (word: string) => Flaw | undefined][] = [
  [/^(?:IMAGE_ROOTFS_(?:SIZE|MAXSIZE|EXTRA_SPACE|ALIGNMENT)|INITRAMFS_MAXSIZE)$/, withUnit],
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
  [
    /^KERNEL_MODULE_(?:AUTOLOAD|PROBECONF)$/,
    (word) => {
      const bare = word.replace(/^kernel-module-|\.ko$/g, "");
      return bare === word
        ? undefined
        : ["This takes a module's bare name, so the word matches none, and is ignored.", bare];
    },
  ],
];

export const badImageSetting: Rule = {
  code: "bad-image-setting",
  severity: "warning",
  summary:
    "A size has a unit, an SDK's package is in the wrong list, a module has its file's name, or `WKS_FILE` names no file.",
  explanation: `Each first shows at the end of a build, or on the device. \`IMAGE_ROOTFS_SIZE\` and its like are numbers of KiB.
\`TOOLCHAIN_HOST_TASK\` takes nativesdk packages, and \`TOOLCHAIN_TARGET_TASK\` those of the target.
\`KERNEL_MODULE_AUTOLOAD\` takes names as \`modprobe\` does. \`WKS_FILE\` is looked for where an image recipe sets it.`,
  example: { wrong: 'KERNEL_MODULE_AUTOLOAD += "i2c-dev.ko"', right: 'KERNEL_MODULE_AUTOLOAD += "i2c-dev"' },
  standsAlone: true,
  *recipe(checked) {
    yield* checked.assignments.flatMap(judge);
    yield* missingLayout(checked);
  },
  configuration: ({ configuration: { store }, sources = [] }) =>
    sources
      .filter((one) => !isClass(one))
      .flatMap((source) => assignmentsOf(source, store))
      .flatMap(judge),
};

function assignmentsOf(source: Definition["source"], store: Datastore): Definition<Assignment>[] {
  return definitionsOf(source, store).filter(assignsVariable);
}

function judge({ source, statement, name, parts }: Definition<Assignment>): Report[] {
  const [, flawOf] = JUDGES.find(([names]) => names.test(name)) ?? [];
  if (!flawOf || parts.some(({ text }) => text === "remove")) return [];
  return possibleWords(source, statement).flatMap((word) => {
    const flaw = flawOf(word.text);
    return flaw ? onWord(source, word, flaw[0], flaw[1]) : [];
  });
}

function withUnit(word: string): Flaw | undefined {
  const [, number, unit = ""] = /^(\d+)([KMG])(?:i?B)?$/i.exec(word) ?? [];
  if (number === undefined) return undefined;
  const size = Number(number) * KIB[unit.toUpperCase() as keyof typeof KIB];
  return ["This takes a number of KiB, and with a unit the image's tasks fail.", String(size)];
}

function* missingLayout(checked: CheckedRecipe): Generator<Report> {
  const { store, base, assignments } = checked;
  if (!assignments.some(({ key }) => key.text === "WKS_FILE") || checked.incomplete || base.skip) return;
  const { value, unknown, error } = store.read("WKS_FULL_PATH");
  const name = store.text("WKS_FILE");
  // A path may lead to a file that a task writes.
  if (value !== "" || unknown || error || !store.text("USING_WIC") || /[/$]/.test(name)) return;
  const site = siteOfValue(checked, base, "WKS_FILE");
  if (site)
    yield {
      ...site,
      message: `No folder of WKS_SEARCH_PATH has ${name}, so do_image_wic fails. Put it beside the recipe, or correct the name.`,
    };
}
