/** The lines that describe a tune do not agree. Most tunes are used by no machine at hand, so their text is read. */
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment } from "../../../syntax/statements";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";

/** What all the configuration files of the layers say. */
interface Tunes {
  offered: Set<string>;
  /** The tunes that have a TUNE_FEATURES. */
  described: Set<string>;
  /** The features that have a TUNEVALID. */
  valid: Set<string>;
  /** Those that some tune has. */
  used: Set<string>;
  /** Packages' architectures, by which a few `tune-` keys go. */
  architectures: Set<string>;
}

const OF_TUNE = /^(\w+?)[:_]tune-([\w.-]+?)(?:[:_](?:append|prepend))?$/;

export const badTune: Rule = {
  code: "bad-tune",
  severity: "warning",
  summary: "A tune has no features, a setting is for no tune, or a tune's feature is not defined or not used.",
  explanation: `Each word of \`AVAILTUNES\` needs a \`TUNE_FEATURES:tune-NAME\`, and each feature a \`TUNEVALID[feature]\`.
Its \`PACKAGE_EXTRA_ARCHS\` must hold its \`TUNE_PKGARCH\`, and no word twice. BitBake checks only the tune in use, so a slip in another shows when someone first chooses it.`,
  *file({ workspace, build, source }) {
    if (!/[:_]tune-|AVAILTUNES/.test(source.text) || !isSettingsFile(workspace, build, source.path)) return;
    const tunes = layerNames(workspace, build).once(tunesOf, tunesOf);
    // Without the core layer's files nothing is known of tunes.
    if (tunes.valid.size === 0) return;
    for (const statement of assignmentsOf(source)) yield* judge(tunes, source, statement);
  },
};

function* judge(tunes: Tunes, source: SourceFile, statement: Assignment): Generator<Report> {
  const { key, flag } = statement;
  const words = writtenWords(source, statement).filter(({ text }) => !text.includes("$"));
  if (key.text === "AVAILTUNES") {
    for (const word of words.filter(({ text }) => !tunes.described.has(text))) {
      const message = `The tune ${word.text} has no TUNE_FEATURES, so a build that chooses it stops.`;
      yield onWord(source, word, message, undefined);
    }
  }
  if (key.text === "TUNEVALID" && flag && tunes.offered.has(flag.text) && !tunes.used.has(flag.text)) {
    const message = `No tune has the feature ${flag.text}, not even the tune of that name. Add it to that tune's TUNE_FEATURES.`;
    if (tunes.described.has(flag.text)) yield onWord(source, flag, message, undefined);
  }
  const [chosen] = key.text === "DEFAULTTUNE" && source.text.includes("AVAILTUNES") ? words : [];
  if (chosen?.text === statement.value.text && !tunes.offered.has(chosen.text) && !tunes.described.has(chosen.text)) {
    const message = `There is no tune ${chosen.text}, so a machine that takes this default stops.`;
    yield onWord(source, chosen, message, nearest(chosen.text, tunes.offered, 2));
  }
  const [, variable, tune] = OF_TUNE.exec(key.text) ?? [];
  if (tune === undefined) return;
  if (variable === "TUNE_FEATURES") yield* withoutOwnFeature(source, statement, tune);
  if (variable === "PACKAGE_EXTRA_ARCHS") yield* architectures(source, statement, tune);
  // A layer that is not here may have the tune, so only a file that offers tunes itself is judged.
  const isKnown = [tunes.offered, tunes.described, tunes.architectures].some((names) => names.has(tune));
  if (!isKnown && source.text.includes("AVAILTUNES")) {
    const start = key.start + key.text.indexOf(`tune-${tune}`) + "tune-".length;
    const word = { text: tune, start, end: start + tune.length };
    yield onWord(
      source,
      word,
      `There is no tune ${tune}, so this line never applies.`,
      nearest(tune, tunes.offered, 2),
    );
  }
  for (const word of variable === "TUNE_FEATURES" ? words.filter(({ text }) => !tunes.valid.has(text)) : []) {
    const message = `No TUNEVALID defines the feature ${word.text}, so a build that chooses ${tune} stops.`;
    yield onWord(source, word, message, nearest(word.text, tunes.valid, 1));
  }
}

/** The file has a feature named after the tune, and the tune has its neighbour in its place. */
function* withoutOwnFeature(source: SourceFile, statement: Assignment, tune: string): Generator<Report> {
  const words = writtenWords(source, statement);
  const isOwn = assignmentsOf(source).some(({ key, flag }) => key.text === "TUNEVALID" && flag?.text === tune);
  if (!isOwn || words.some(({ text }) => text === tune || text.includes("$"))) return;
  const other = words.find(({ text }) => text.length === tune.length && nearest(text, [tune], 2));
  if (other) yield onWord(source, other, `This gives ${tune} the feature of another tune, and not its own.`, tune);
}

function* architectures(source: SourceFile, statement: Assignment, tune: string): Generator<Report> {
  const words = writtenWords(source, statement);
  const twice = words.find(({ text }, index) => words.findIndex((other) => other.text === text) < index);
  if (twice) yield onWord(source, twice, `This stands here twice, so a build that chooses ${tune} stops.`, undefined);
  const ofTune = (name: string): Assignment[] =>
    assignmentsOf(source).filter(({ key }) => OF_TUNE.exec(key.text)?.slice(1).join() === `${name},${tune}`);
  const own = ofTune("TUNE_PKGARCH").at(-1)?.value.text ?? "$";
  if (
    (own + statement.value.text).includes("$") ||
    ofTune("PACKAGE_EXTRA_ARCHS").length > 1 ||
    words.some(({ text }) => text === own)
  )
    return;
  const message = `This lacks ${own}, the tune's own TUNE_PKGARCH, so a build that chooses ${tune} stops.`;
  yield onWord(source, statement.value, message, undefined);
}

function tunesOf(layers: LayerNames): Tunes {
  const tunes: Tunes = {
    offered: new Set(),
    described: new Set(),
    valid: new Set(),
    used: new Set(),
    architectures: new Set(),
  };
  for (const { key, flag, value } of layers.settings().sources("TUNE").flatMap(assignmentsOf)) {
    const [, variable = key.text, tune] = OF_TUNE.exec(key.text) ?? [];
    const words = (): string[] => value.text.replace(/\$\{[\w:.-]+\}/g, " ").match(/[\w.-]+/g) ?? [];
    if (variable.startsWith("AVAILTUNES")) for (const word of words()) tunes.offered.add(word);
    if (variable === "PACKAGE_EXTRA_ARCHS") for (const word of words()) tunes.architectures.add(word);
    if (variable === "TUNEVALID" && flag) tunes.valid.add(flag.text);
    if (!variable.startsWith("TUNE_FEATURES")) continue;
    if (tune !== undefined) tunes.described.add(tune);
    for (const word of words()) tunes.used.add(word);
  }
  return tunes;
}

function assignmentsOf({ statements }: SourceFile): Assignment[] {
  return statements.filter((statement) => statement.kind === "assignment");
}
