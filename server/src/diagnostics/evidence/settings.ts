/** Reports about a variable of the configuration, at the line that set it. */
import type { Place } from "../../datastore/model";
import { placeOfWord } from "../../evaluate/configuration";
import type { Span } from "../../syntax/statements";
import { blameWithin } from "../blame";
import type { CheckedConfiguration, Report } from "../rule";

/** At `word` if a line spells it out, else at the last line that set the variable. None if that is not being checked. */
export function atSetting(checked: CheckedConfiguration, name: string, message: string, word?: string): Report[] {
  const { workspace, configuration, sources } = checked;
  const { store, log } = configuration;
  const lines = store.history(name).flatMap(({ origin, flag }) => (flag === undefined ? (origin.place ?? []) : []));
  const written = lines.filter(({ statement }) => statement?.kind === "assignment");
  const spelling = written.findLast((place) => spanOfWord(checked, place, word));
  const place =
    spelling ?? (word === undefined ? undefined : placeOfWord(store, name, word)) ?? written.at(-1) ?? lines.at(-1);
  if (place) {
    const span = (at: Place): Span | undefined => spanOfWord(checked, at, word);
    const report = blameWithin(workspace, sources, { message, places: [place], span });
    return report ? [{ ...report, cause: message }] : [];
  }
  const first = log.inclusions[0] && workspace.source(log.inclusions[0].file);
  if (!first || sources?.includes(first) === false) return [];
  return [{ source: first, span: first.lines.trimmedSpan(1), message, cause: message }];
}

function spanOfWord({ workspace }: CheckedConfiguration, { file, statement }: Place, word?: string): Span | undefined {
  if (word === undefined || statement?.kind !== "assignment") return undefined;
  const { start, end } = statement.value;
  const words = [...workspace.source(file).text.slice(start, end).matchAll(/\S+/g)];
  const found = words.find(([text]) => text === word || text === `${word},` || text === `${word}\\`);
  return found && { start: start + found.index, end: start + found.index + word.length };
}
