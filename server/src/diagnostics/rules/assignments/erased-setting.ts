/** A configuration sets anew a list that the layers before it have added to. */
import { posix } from "node:path";
import { display, wordsOf } from "../../../datastore/model";
import { expandKnown } from "../../evidence/keys";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";

/** Every layer adds its own words to these, and nobody can know them all. */
const SHARED =
  /^(?:BBFILES|BBFILES_DYNAMIC|BBFILE_COLLECTIONS|BBMASK|INHERIT|ASSUME_PROVIDED|HOSTTOOLS(?:_NONFATAL)?|LICENSE_PATH|IMAGE_CLASSES|SIGGEN_EXCLUDE\w+)$/;

export function* erasedSettings(checked: CheckedConfiguration): Generator<Report> {
  const { store } = checked.configuration;
  for (const { source, statement, key } of settingsIn(checked)) {
    if (statement.operator !== "=" || !SHARED.test(key.text) || !statement.value.text.trim()) continue;
    if (statement.value.text.includes(`\${${key.text}}`)) continue;
    const history = store.history(key.text).filter((step) => step.key === key.text && !step.flag && !step.origin.run);
    const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
    const { value, unknown, error } = store.read(key.text);
    if (unknown || error) continue;
    const kept = wordsOf(value).map((word) => posix.normalize(word));
    for (const { kind, text, origin } of history.slice(0, Math.max(at, 0))) {
      const file = origin.place?.file ?? source.path;
      // LAYERDIR is gone once its layer has been read.
      const written = display(text).replaceAll("${LAYERDIR}", posix.dirname(posix.dirname(file)));
      const lost = wordsOf(expandKnown(store, written)).filter((word) => !kept.includes(posix.normalize(word)));
      if (file === source.path || kind.startsWith("?") || lost.length === 0) continue;
      yield {
        source,
        span: { start: key.start, end: statement.operatorSpan.end },
        message: `This = erases ${quoted(lost.join(" "))}, which ${posix.basename(file)} has added. Use += to keep it.`,
        related: relatedAt(checked.workspace, origin.place, "It is added here."),
        fixes: [{ ...replacement(statement.operatorSpan, "+="), guess: true }],
      };
      break;
    }
  }
}
