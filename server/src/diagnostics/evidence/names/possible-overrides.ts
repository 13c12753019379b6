/** The overrides that some machine, tune, distro or variant of the layers can have. */
import { keyParts, EDIT_WORDS } from "../../../analysis/key-parts";
import type { SourceFile } from "../../../syntax/reader";
import type { LayerNames } from "./layer-names";

interface FileOverrides {
  /** What it puts into OVERRIDES, or into a variable that goes there. */
  given: string[];
  /** What its keys ask for. These may also be packages, image types and the like. */
  used: string[];
}

const GIVES = /^(?:\w*OVERRIDES?(?:_\w+)?|SOC_FAMILY|TUNE_ARCH\w*|TARGET_ARCH|SDK_ARCH|MACHINE|DISTRO)$/;
/** Keys such as these name a processor or a system, unlike those of packages and image types. */
const ARCHITECTURE = /^(?:aarch|arm|i.86|loong|microblaze|mips|powerpc|riscv|x86|linux|mingw|darwin)/;

const ofSources = new WeakMap<SourceFile, FileOverrides>();

/** Whether a class or the configuration of any machine or distro gives the override, or another of them asks for it. */
export function isKnownOverride(layers: LayerNames, name: string, asker: SourceFile): boolean {
  const knows = (source: SourceFile): boolean =>
    overridesIn(source).given.includes(name) || (source !== asker && overridesIn(source).used.includes(name));
  if (layers.configuration().some(knows)) return true;
  const isOwnFile = (file: string): boolean => file.endsWith(`/${name}.conf`);
  const isAmong = (files: string[]): boolean => files.some((file) => layers.sources([file]).some(knows));
  if (isAmong(layers.settings().files.filter(isOwnFile)) || isAmong(layers.settings().holding(name))) return true;
  return isAmong(layers.classes().holding(name)) || possibleOverrides(layers).has(name);
}

/** Those that are surely overrides. It parses all classes and settings, so have a suspect at hand. */
export function possibleOverrides(layers: LayerNames): Set<string> {
  return layers.once(possibleOverrides, () => {
    const all = layers.sources([...layers.settings().files, ...layers.classes().files]).map(overridesIn);
    return new Set([
      ...layers.build
        .configuration()
        .store.overrides()
        .names.filter((name) => !/^(?:pn|layer)-/.test(name)),
      ...all.flatMap(({ given }) => given),
      ...all.flatMap(({ used }) => used.filter((name) => ARCHITECTURE.test(name) && !name.includes("_"))),
    ]);
  });
}

export function overridesIn(source: SourceFile): FileOverrides {
  let found = ofSources.get(source);
  if (found) return found;
  const given = [/\/conf\/(?:machine|distro)\/([^/]+)\.conf$/.exec(source.path)?.[1] ?? []].flat();
  // Python may choose an architecture too, as allarch does.
  for (const [, name = ""] of source.text.matchAll(/setVar\(['"]TARGET_ARCH['"], *['"]([a-z]\w*)['"]/g))
    given.push(name);
  const used = new Set<string>();
  for (const statement of source.statements) {
    if ((statement.kind !== "assignment" && statement.kind !== "function") || !statement.key) continue;
    const [name, ...parts] = keyParts(statement.key.text).map(({ text }) => text);
    for (const part of parts) if (!EDIT_WORDS.includes(part)) used.add(part);
    if (statement.kind !== "assignment" || statement.flag || !GIVES.test(name ?? "")) continue;
    const words = wordsGiven(statement.value.text, name?.includes("OVERRIDE") ?? false);
    // An architecture becomes an override with dashes for its underscores.
    given.push(...(name?.includes("ARCH") ? words.map((word) => word.replaceAll("_", "-")) : words));
  }
  ofSources.set(source, (found = { given, used: [...used] }));
  return found;
}

/** Of inline Python only the results count, not the features that it tests for. */
function wordsGiven(value: string, withColons: boolean): string[] {
  const results = value.replace(/\$\{@(?:[^{}]|\{[^{}]*\})*\}/g, (code) => {
    const strings = [
      ...code.replace(/\(\s*(['"])[A-Z_]+\1\s*,\s*(?:\[.*?\]|(['"]).*?\2)/g, "").matchAll(/(['"])(.*?)\1/g),
    ];
    const texts = strings.map(([, , text = ""]) => text);
    return ` ${(withColons && texts.some((text) => text.includes(":")) ? texts.filter((text) => text.includes(":")) : texts).join(" ")} `;
  });
  return results.split(/[\s:]+/).filter((word) => /^[a-z\d][\w.+-]*$/.test(word));
}
