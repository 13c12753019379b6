/** `+=` that defeats a default, or that a later `=` wipes out. */
import { posix } from "node:path";
import { display, wordsOf, type Operation } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import { includers } from "../../blame";
import type { Definition, CheckedRecipe } from "../../checked-recipe";
import { asEdit, JOINING } from "../../edits";
import { expandKnown, isEdit } from "../../evidence/keys";
import { layersOf } from "../../evidence/names/readers";
import { packagesOf } from "../../evidence/packages";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt } from "../../wording";

const FEWEST_ALIKE = 2;

export const lostAssignment: Rule = {
  code: "lost-assignment",
  severity: "warning",
  summary: "`+=` defeats a `?=` or `??=` default, or a later `=` wipes it out.",
  explanation: `\`+=\` acts at once, on what has been assigned so far. That makes the variable set, so a later \`?=\` and any
\`??=\` no longer apply, and a later \`=\` replaces it. It is reported only if words are missing from the final value. An
\`=\` in a bbappend, or in a recipe after its include, is taken to be meant, and so is a way that three recipes of one folder
share. The fix uses \`:append\`, which waits until
the value is read.`,
  example: {
    wrong: 'OPTIONS ??= "default"\nOPTIONS += "extra"',
    right: 'OPTIONS ??= "default"\nOPTIONS:append = " extra"',
  },
  unanimous: true,
  *recipe(checked) {
    const histories = new Map<string, Operation[]>();
    for (const assignment of checked.assignments) {
      const { statement, parts, key } = assignment;
      if (!JOINING[statement.operator] || parts.some(isEdit)) continue;
      const history = histories.get(key.text) ?? suspectHistory(checked, key.text);
      histories.set(key.text, history);
      yield* judge(checked, assignment, history);
    }
  },
};

/** The statements that wrote a key. Empty where none of them can lose anything, as in most long lists. */
function suspectHistory({ store }: CheckedRecipe, key: string): Operation[] {
  const written = store.normalise(key);
  const history = store
    .history(expandKnown(store, written) ?? written)
    .filter((step) => step.key === written && !step.flag && !step.origin.run && step.origin.place);
  const first = history.findIndex(({ kind }) => JOINING[kind]);
  return history.some(({ kind }, index) => (index > first ? !JOINING[kind] : kind === "??=")) ? history : [];
}

function* judge(
  checked: CheckedRecipe,
  { source, statement, key }: Definition<Assignment>,
  history: Operation[],
): Generator<Report> {
  const { store, workspace, base } = checked;
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  if (at < 0) return;
  const written = store.normalise(key.text);
  const name = expandKnown(store, written) ?? written;
  const missing = ({ text, expanded }: Operation): string => {
    const { value, unknown, error } = store.read(name);
    const words = unknown || error ? [] : wordsOf(expandKnown(store, expanded ?? display(text)));
    const lost = words.filter((word) => !wordsOf(value).includes(word));
    // A path below the work folder is too long to tell anything.
    return lost.some((word) => word.length > 60) && lost.length === words.length ? display(text) : lost.join(" ");
  };
  const edit = [key.text, JOINING[statement.operator]].join(store.context.dialect.separator);
  const report = (message: string, other: Operation, note: string, guess: boolean): Report => ({
    source,
    span: { start: key.start, end: statement.operatorSpan.end },
    message,
    related: relatedAt(workspace, other.origin.place, note),
    fixes: [{ ...asEdit(statement, edit), guess }],
  });

  const wiper = history.slice(at + 1).find(({ kind }) => kind === "=" || kind === ":=" || kind === "unset");
  if (wiper) {
    const file = wiper.origin.place?.file ?? "";
    const ours = file === source.path || includers(base.inclusions, file)?.some((place) => place.file === source.path);
    const lost =
      ours && wiper.kind !== "unset" && !display(wiper.text).includes(name) && missing(history[at] as Operation);
    const line = wiper.origin.place?.statement?.line;
    const where = `${file === source.path ? "" : ` in ${posix.basename(file)}`}${line ? ` on line ${line}` : ""}`;
    const advice =
      file === source.path ? `Move this line below that one, or use ${edit}` : `Use += there, or ${edit} here`;
    if (lost)
      yield report(
        `A later ${wiper.kind}${where} replaces ${key.text}, so ${quoted(lost)} is lost. ${advice}.`,
        wiper,
        "It is replaced here.",
        true,
      );
    return;
  }
  if (history.slice(0, at).some(({ kind }) => kind !== "??=")) return;
  const fallback = history.find(({ kind }) => kind === "?=") ?? history.findLast(({ kind }) => kind === "??=");
  const lost = fallback && missing(fallback);
  // The file that is missing may set the variable.
  if (!fallback || !lost || checked.lacksFile || isIdlePackage(checked, name, lost)) return;
  const message = `${statement.operator} sets ${key.text}, so its ${fallback.kind} default no longer applies, and ${quoted(lost)} is lost. Use ${edit} to keep it, or = if that is meant.`;
  const alone = history.filter(({ kind }) => JOINING[kind]).length === 1;
  // The recipe's own name is a guess that classes make for want of a better one.
  const isGuess = !name.endsWith("_PACKAGES") && /^\$\{B?PN\}$/.test(display(fallback.text));
  yield {
    ...report(message, fallback, "The default is here.", !alone || fallback.origin.place?.file !== source.path),
    ...((isGuess || isHabit(checked, statement, fallback)) && { atMost: "information" }),
  };
}

/** Where several recipes of one folder put aside a class's default in the same way, that is what they want. */
function isHabit(checked: CheckedRecipe, { key, operator }: Assignment, fallback: Operation): boolean {
  if (!fallback.origin.place?.file.endsWith(".bbclass")) return false;
  const { file } = checked.recipe;
  const alike = layersOf(checked)
    .recipesWith(key.text)
    .filter(({ path }) => path !== file && posix.dirname(path) === posix.dirname(file))
    .filter(({ statements }) => {
      const first = statements.findIndex((one) => one.kind === "assignment" && one.key.text === key.text);
      const adds = statements[first];
      const isEarly = statements.slice(0, first).every(({ kind }) => kind !== "directive");
      return adds?.kind === "assignment" && adds.operator === operator && isEarly;
    });
  return alike.length >= FEWEST_ALIKE;
}

/** A package that drops out of SYSTEMD_PACKAGES loses nothing unless it has a SYSTEMD_SERVICE, or the like. */
function isIdlePackage({ definitions, store }: CheckedRecipe, list: string, lost: string): boolean {
  const [, family] = /^(\w+_)PACKAGES$/.exec(list) ?? [];
  if (family === undefined || !packagesOf(store).has(lost)) return false;
  return !definitions.some(({ name, parts }) => {
    const owner = parts.find((part) => !isEdit(part));
    const isOurs = owner ? expandKnown(store, owner.text) === lost : /SERVICE|NAME|PARAM/.test(name);
    return name !== list && name.startsWith(family) && isOurs;
  });
}
