/** A setting needs a second one that is absent, or shuts out one that is there. */
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { inRecipesAndSettings, type Lines } from "../../evidence/judged-lines";
import { filesReached } from "../../evidence/names/reading-code";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

export const unpairedSetting: Rule = {
  code: "unpaired-setting",
  severity: "warning",
  summary: "`UBOOT_CONFIG`, a module's options or `MACHINEOVERRIDES` lacks the other half that it needs.",
  explanation: `A word of \`UBOOT_CONFIG\` needs a \`UBOOT_CONFIG[word]\`, and with \`UBOOT_MACHINE\` beside it the bootloader skips itself.
\`module_conf_NAME\` counts only if \`KERNEL_MODULE_PROBECONF\` lists the module, and the reverse. A \`MACHINEOVERRIDES\` that is set anew must
keep the machine's own name, or no line for that machine applies. A half that any other file supplies is enough.`,
  example: {
    wrong: 'module_conf_spidev = "options spidev bufsiz=8192"',
    right: 'module_conf_spidev = "options spidev bufsiz=8192"\nKERNEL_MODULE_PROBECONF += "spidev"',
  },
  unanimous: true,
  ...inRecipesAndSettings(function* (lines) {
    for (const line of lines.assignments.filter(({ statement }) => statement.value.text.trim())) {
      if (line.name === "UBOOT_CONFIG" && applies(lines.store, line)) yield* bootloader(lines, line);
      if (line.key.text === "MACHINEOVERRIDES" && applies(lines.store, line)) yield* lostMachine(lines.store, line);
      yield* moduleOptions(lines, line);
    }
  }),
};

function applies(store: Datastore, { name, statement }: Definition<Assignment>): boolean {
  const isPiece = (): boolean =>
    store.compose(name).pieces.some(({ operation }) => operation.origin.place?.statement === statement);
  return store.attempt(isPiece).value === true && !store.read(name).unknown;
}

function* bootloader({ store, layers }: Lines, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  if (!source.path.includes("/conf/machine/")) return;
  const known = store.flagNames("UBOOT_CONFIG").filter((flag) => flag !== "doc");
  for (const word of possibleWords(source, statement)) {
    const flag = `UBOOT_CONFIG[${word.text}]`;
    if (known.length === 0 || known.includes(word.text) || layers().recipesWith(flag).length > 0) continue;
    yield onWord(
      source,
      word,
      `Nothing sets ${flag}, so there is no such bootloader to build.`,
      slipOf(word.text, known),
    );
  }
  if (
    store.text("UBOOT_MACHINE").trim() &&
    store.text("UBOOT_CONFIG").trim() &&
    layers().recipesWith('UBOOT_MACHINE = ""').length === 0
  )
    yield {
      source,
      span: key,
      message: "UBOOT_MACHINE is set too, and with both U-Boot's recipe skips itself. Keep one.",
    };
}

function* lostMachine(store: Datastore, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  const machine = store.text("MACHINE");
  if (statement.operator !== "=" || !source.path.endsWith(`/conf/machine/${machine}.conf`)) return;
  if (store.overrides().has(machine)) return;
  const message = `This drops ${machine} from the overrides, so no line for this machine applies. Add to the list with =. and a colon at the end.`;
  yield { source, span: { start: key.start, end: statement.operatorSpan.end }, message };
}

function* moduleOptions(
  { store, layers }: Lines,
  { source, statement, key, name, parts }: Definition<Assignment>,
): Generator<Report> {
  const isAnywhere = (text: string, test: (file: string) => boolean): boolean =>
    filesReached(layers(), text).some((file) => test(file.text));
  const [, module] = /^module_conf_([\w-]+)$/.exec(key.text) ?? [];
  if (module !== undefined && store.context.dialect.separator === ":") {
    const lists = new RegExp(`KERNEL_MODULE_PROBECONF[^"']*["'][^"]*(?:\\$|(?<![\\w-])${module}(?![\\w-]))`);
    if (store.words("KERNEL_MODULE_PROBECONF").includes(module) || isAnywhere(key.text, (text) => lists.test(text)))
      return;
    yield {
      source,
      span: key,
      message: `KERNEL_MODULE_PROBECONF does not list ${module}, so packaging the module gives an error. Add it there.`,
    };
  }
  if (name !== "KERNEL_MODULE_PROBECONF" || parts.some(({ text }) => text === "remove")) return;
  for (const word of possibleWords(source, statement).filter(({ text }) => /^[\w-]+$/.test(text))) {
    const [wanted, file] = [`module_conf_${word.text}`, `${word.text}.conf`];
    if (store.table.get(wanted) || isAnywhere(wanted, (text) => text.includes(wanted)) || source.text.includes(file))
      continue;
    const isLoaded = store.words("KERNEL_MODULE_AUTOLOAD").includes(word.text);
    const advice = isLoaded ? "KERNEL_MODULE_AUTOLOAD alone loads it." : "To load it, use KERNEL_MODULE_AUTOLOAD.";
    yield {
      ...onWord(source, word, `Nothing sets ${wanted}, so the module gets no options. ${advice}`, undefined),
      ...(isLoaded && { atMost: "information" }),
    };
  }
}
