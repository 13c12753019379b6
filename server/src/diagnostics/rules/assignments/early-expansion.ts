/** A value was frozen before one of its inputs changed. */
import type { Datastore } from "../../../datastore/datastore";
import { lineOf, wordsOf, type Operation } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { Definition, CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";

interface Loss {
  words: string;
  /** The input, and the first write to it that came too late. */
  input: string;
  change: Operation;
  inputs: Set<string>;
}

/** These are frozen on purpose: they differ from file to file, or from moment to moment. */
const FLEETING = /\b(?:THISDIR|FILE|FILE_DIRNAME|LAYERDIR|DATE|TIME|DATETIME)\b/;

export const earlyExpansion: Rule = {
  code: "early-expansion",
  severity: "warning",
  summary: "`:=`, or Python that reads a value and stores it, froze it before an input changed.",
  explanation: `It is reported only if words are lost: ones that a late expansion would give, and the final value lacks.
Saving a value under a name such as \`OLD_X\` before changing it, \`\${THISDIR}\`, and changes that a class makes are
taken to be meant.`,
  example: {
    wrong: 'EXTRA = "zlib"\nDEPENDS := "${EXTRA}"\nEXTRA += "sh"',
    right: 'EXTRA = "zlib"\nDEPENDS = "${EXTRA}"\nEXTRA += "sh"',
  },
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const assignment of checked.assignments) {
      if (assignment.statement.operator === ":=") yield* immediate(checked, assignment);
    }
    for (const { place, writes, stoppedBy } of checked.base.runs) {
      if (stoppedBy === undefined && checked.ownSource(place))
        for (const write of writes) yield* stored(checked, write);
    }
  },
};

function* immediate(
  checked: CheckedRecipe,
  { source, statement, key, name, parts }: Definition<Assignment>,
): Generator<Report> {
  const { store } = checked;
  const { text } = statement.value;
  if (!text.includes("${") || FLEETING.test(text) || /(?:^|_)(?:OLD|ORIG|SAVED?|PREV)/i.test(name)) return;
  const own = parts.filter((part) => !/^(?:append|prepend)$/.test(part.text) && !store.overrides().has(part.text));
  const target =
    expandKnown(store, [name, ...own.map((part) => part.text)].join(store.context.dialect.separator)) ?? "";
  const history = store.history(target);
  const operation = history.find(({ origin }) => origin.place?.statement === statement);
  if (operation?.expanded === undefined || operation.unknown) return;
  if (history.some(({ sequence, kind, flag }) => sequence > operation.sequence && !flag && /^:?=$/.test(kind))) return;
  const { expanded } = operation;
  const loss = lossOf(store, target, operation, text, () => expandKnown(store, expanded) ?? expanded);
  // As in target_libdir := "${libdir}", and REALSOLIBS := "${SOLIBS}".
  const saves = ({ input }: Loss): boolean =>
    name !== input &&
    name.toLowerCase().endsWith(text === `\${${input}}` ? input.toLowerCase() : `_${input.toLowerCase()}`);
  if (!loss || saves(loss) || keepsNamedVersion(store, text, operation)) return;
  yield {
    ...describe(checked, key.text, loss),
    source,
    span: { start: key.start, end: statement.operatorSpan.end },
    fixes: loss.inputs.has(target)
      ? []
      : [{ ...replacement(statement.operatorSpan, "=", "Expand it when it is read, with ="), guess: true }],
  };
}

/** Until a line sets them, PV and its like come from the file's name, which this is the only way to keep. */
function keepsNamedVersion(store: Datastore, text: string, { sequence }: Operation): boolean {
  const [, name] = /^\$\{(P[NV])\}$/.exec(text) ?? [];
  const writes = name === undefined ? [] : store.history(name).filter(({ flag }) => flag === undefined);
  return (
    writes.length > 0 &&
    writes.every((write) => write.sequence > sequence || write.origin.place?.file.endsWith(".conf"))
  );
}

function* stored(checked: CheckedRecipe, write: Operation): Generator<Report> {
  const { store } = checked;
  const { key, text, kind, flag, origin, derived, replaced } = write;
  const source = checked.ownSource(origin.place);
  if (!source || !origin.place || flag !== undefined || typeof text !== "string" || write.unknown) return;
  if (kind !== "setVar" && kind !== "appendVar" && kind !== "prependVar") return;
  const line = lineOf(origin.place);
  const code = source.text.slice(origin.place.statement?.start, source.lines.span(line).end);
  const read = [...code.matchAll(/getVar\(\s*['"]([\w:-]+)['"]\s*(?:,\s*True\s*)?\)/g)].map(([, name = ""]) => name);
  const frozen = [...new Set(read)].flatMap((name) => (name === key ? [] : `\${${name}}`));
  if (derived && typeof replaced?.value === "string") frozen.unshift(replaced.value);
  for (const expression of frozen) {
    const loss = lossOf(store, key, write, expression, (changes) => {
      const early = expandKnown(rolledBack(store, changes), expression);
      // Otherwise the value was only looked at, and what is stored is something else.
      const kept = wordsOf(early).length > 0 && wordsOf(early).every((word) => wordsOf(text).includes(word));
      return kept || expression === replaced?.value ? early : undefined;
    });
    if (!loss) continue;
    yield { ...describe(checked, key, loss), source, span: source.lines.trimmedSpan(line) };
    return;
  }
}

/** Compares what `text` gives now with what it gave then. */
function lossOf(
  store: Datastore,
  key: string,
  freeze: Operation,
  text: string,
  then: (changes: Map<string, Operation>) => string | undefined,
): Loss | undefined {
  const { context } = store;
  const inputs = new Set<string>();
  const outer = context.readNames;
  let late;
  try {
    context.readNames = inputs;
    late = expandKnown(store.copy(), text);
  } finally {
    context.readNames = outer;
  }
  const changes = new Map<string, Operation>();
  for (const input of inputs) {
    const change = store.history(input).find((operation) => isLateChange(operation, freeze));
    // An input that is built from the frozen value shows that the freeze saves its old self.
    if (change && input !== key && !mentions(change, key)) changes.set(input, change);
  }
  const [input, change] = [...changes][0] ?? [];
  const early = change && late !== undefined ? then(changes) : undefined;
  const final = store.read(key);
  if (input === undefined || !change || early === undefined || final.unknown || final.error) return undefined;
  const present = new Set([...wordsOf(early), ...wordsOf(final.value)]);
  const lost = wordsOf(late).filter((word) => !present.has(word));
  return lost.length > 0 ? { words: lost.join(" "), input, change, inputs } : undefined;
}

function isLateChange({ sequence, flag, origin, kind, text }: Operation, freeze: Operation): boolean {
  const byRecipe = origin.place?.statement !== undefined && !origin.place.file.endsWith(".bbclass");
  const sameRun = origin.run !== undefined && origin.run === freeze.origin.run;
  // To empty an input after the freeze is to move its value.
  const adds = kind !== "renameVar" && text !== "";
  return sequence > freeze.sequence && flag === undefined && byRecipe && !sameRun && adds;
}

function mentions({ text }: Operation, key: string): boolean {
  return typeof text === "string" && text.split(/[^\w:-]+/).includes(key);
}

/** A copy in which Python's later writes to these variables have not happened. */
function rolledBack(store: Datastore, changes: Map<string, Operation>): Datastore {
  const copy = store.copy();
  for (const [name, change] of changes) {
    const variable = copy.table.edit(name);
    if (change.kind === "setVar") [variable.value, variable.edits] = [change.replaced?.value ?? null, []];
    else variable.edits = variable.edits.filter(({ operation }) => operation.sequence < change.sequence);
  }
  return copy;
}

function describe(
  { workspace }: CheckedRecipe,
  key: string,
  { words, input, change }: Loss,
): Pick<Report, "message" | "related"> {
  return {
    message: `${key} is expanded here, before ${input} changes, so it lacks ${quoted(words)}. Expand it later, or change ${input} first.`,
    related: relatedAt(workspace, change.origin.place, `${input} changes here.`),
  };
}
