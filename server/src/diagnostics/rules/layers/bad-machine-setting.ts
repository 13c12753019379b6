/** A setting of a board has a form that the kernel, the bootloader or the image cannot use. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { isSlipOf } from "../../../graph/missing";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { onWord, possibleWords, writtenWords } from "../../evidence/value-words";
import { flawedWords, settingsIn, withComma, type Flaw, type WordJudges } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";

const JUDGES: WordJudges = [
  [/(?:ADDR(?:ESS)?|ENTRYPOINT)$/, inAddress],
  [/^SERIAL_CONSOLES$/, inConsole],
  [/^KERNEL_DEVICETREE$/, (word) => endsInComma(word) ?? inDeviceTree(word)],
  [/^IMAGE_(?:EFI_)?BOOT_FILES$/, (word) => endsInComma(word) ?? inBootFile(word)],
  [/^(?:UBOOT_MACHINE|KBUILD_DEFCONFIG)$/, inDefconfig],
];

/** By TARGET_ARCH: the images that Linux has no rule for there, and the usual one. */
const KERNELS: [architecture: RegExp, absent: RegExp, usual: string][] = [
  [/^(?:aarch64|riscv)/, /^b?zImage$/, "Image"],
  [/^arm/, /^bzImage$/, "zImage"],
  [/^(?:x86_64|i\d86)$/, /^z?Image$/, "bzImage"],
];

export const badMachineSetting: Rule = {
  code: "bad-machine-setting",
  severity: "warning",
  summary:
    "An address, a console, a device tree, a boot file, a defconfig or the kernel's image type is written so that it cannot work.",
  explanation: `BitBake passes these on unread, so each first shows when the kernel or the image is built, or when the board starts.
\`SERIAL_CONSOLES\` takes words such as \`115200;ttyS0\`. \`KERNEL_DEVICETREE\` names compiled trees, each once. \`IMAGE_BOOT_FILES\` takes
\`source;destination\` as one word. \`KERNEL_IMAGETYPE\` is compared with the architecture of the machine that sets it.`,
  example: { wrong: 'UBOOT_LOADADDRESS = "0x8OOO8000"', right: 'UBOOT_LOADADDRESS = "0x80008000"' },
  standsAlone: true,
  recipe: ({ assignments }) => assignments.flatMap((assignment) => flawedWords(JUDGES, assignment)),
  configuration: (checked) =>
    settingsIn(checked).flatMap((one) => [
      ...flawedWords(JUDGES, one),
      ...foreignKernel(checked.configuration.store, one),
      ...strayFolder(one),
      ...repeatedTrees(one),
    ]),
};

function inAddress(word: string): Flaw | undefined {
  const [, wrong] = /^0x[\da-f]*([g-z])[\da-z]*$/i.exec(word.replace(/U?L{0,2}$/, "")) ?? [];
  return wrong === undefined ? undefined : [`${wrong} is no hexadecimal digit, so this is not read as the address.`];
}

function inConsole(word: string): Flaw | undefined {
  if (/^\d[^;]*;[^;]/.test(word)) return undefined;
  const [, device, speed] = /^([a-z]\w+)[;,:](\d+)$/i.exec(word) ?? [];
  const meant = device ? `${speed ?? ""};${device}` : /^\d+[,:]\w+$/.test(word) ? word.replace(/[,:]/, ";") : undefined;
  return ["Each console is one word of speed and device, such as 115200;ttyS0, so this gets no login prompt.", meant];
}

function inDeviceTree(word: string): Flaw | undefined {
  if (/\.dtbo?[:;.]$/.test(word)) return ["The last character becomes a part of the name.", word.slice(0, -1)];
  // The class turns a whole path through dts/ into the name of the compiled tree.
  return /\.dtso?$/.test(word) && !word.includes("/dts/")
    ? ["This list names compiled device trees, and with a source none is built.", word.replace(/s(o?)$/, "b$1")]
    : undefined;
}

function inBootFile(word: string): Flaw | undefined {
  return /^;|;$/.test(word) ? ["An entry is source;destination with no blank in it, so wic refuses this."] : undefined;
}

/** Some trees have a comma in their name. */
function endsInComma(word: string): Flaw | undefined {
  return word.endsWith(",") ? withComma(word) : undefined;
}

function inDefconfig(word: string): Flaw | undefined {
  if (/^\w+:[\w:-]+config$/.test(word))
    return ["A colon parts overrides only in a key, and no defconfig has one.", word.replaceAll(":", "_")];
  const [, name] = /^(?:arch\/\w+\/)?configs\/(.+)/.exec(word) ?? [];
  return name === undefined ? undefined : ["This takes a name below the configs folder, and not its path.", name];
}

/** Among many trees of one vendor, one lies in a folder of nearly that name. */
function strayFolder({ source, statement, name }: Definition<Assignment>): Report[] {
  const trees = name === "KERNEL_DEVICETREE" ? possibleWords(source, statement) : [];
  const folders = trees.map(({ text }) => posix.dirname(text));
  const usual = folders.filter((folder) => folders.indexOf(folder) !== folders.lastIndexOf(folder));
  return trees.flatMap((word) => {
    const folder = posix.dirname(word.text);
    const meant = usual.includes(folder) ? undefined : usual.find((other) => isSlipOf(folder, other));
    const message = `The other trees are not in ${folder}, so the kernel is unlikely to have this one.`;
    return meant === undefined ? [] : onWord(source, word, message, word.text.replace(folder, meant));
  });
}

/** Mostly a copied line that was meant for another tree. */
function repeatedTrees({ source, statement, name }: Definition<Assignment>): Report[] {
  const trees =
    name === "KERNEL_DEVICETREE" ? writtenWords(source, statement).filter(({ text }) => /\.dtbo?$/.test(text)) : [];
  const message = "This tree is in the list twice. Name the one that was meant, or remove this.";
  return trees
    .filter(({ text }, at) => trees.findIndex((other) => other.text === text) < at)
    .map((word) => onWord(source, word, message, undefined));
}

function foreignKernel(store: Datastore, { source, statement, key }: Definition<Assignment>): Report[] {
  if (key.text !== "KERNEL_IMAGETYPE" || !source.path.includes("/conf/machine/")) return [];
  const architecture = store.text("TARGET_ARCH");
  const [, absent, usual] = KERNELS.find(([names]) => names.test(architecture)) ?? [];
  const type = statement.value.text;
  const applies = store.history(key.text).some(({ origin }) => origin.place?.statement === statement);
  if (!absent?.test(type) || !applies || store.text(key.text) !== type) return [];
  return [onWord(source, statement.value, `Linux has no ${type} for ${architecture}, so its build fails.`, usual)];
}
