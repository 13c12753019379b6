/** Calls that the library takes, and that do not do what they seem to at this point of a build. */
import type { SourceFile } from "../../../syntax/reader";
import type { Statement } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import type { LibraryCall } from "../../evidence/library-calls";

interface Caller {
  source: SourceFile;
  statement: Statement;
}

export function misusedCall(checked: CheckedRecipe, caller: Caller, call: LibraryCall): string | undefined {
  if (call.name === "oe.qa.handle_error") return unheededError(checked, caller);
  if (call.name === "bb.fatal" || call.name === "bb.error") return stopsOthers(checked, caller, call);
  if (call.name === "oe.utils.ifelse" && /^[A-Z]\w*$/.test(call.text ?? ""))
    return "ifelse takes a condition, and this name in quotes is always true. Use oe.utils.vartrue or oe.utils.conditional.";
  return unexpandedKey(checked, caller, call);
}

/** BitBake expands keys before the anonymous functions, and again when a task starts. A `def` may run before either. */
function unexpandedKey(
  { store }: CheckedRecipe,
  { statement }: Caller,
  { name, text }: LibraryCall,
): string | undefined {
  const [, verb] = /^d\.(get|set|append|prepend)Var$/.exec(name) ?? [];
  const [reference, variable = ""] = /\$\{(\w+)\}/.exec(text ?? "") ?? [];
  if (statement.kind !== "function" || !verb || !text || !reference || !store.table.get(variable)) return undefined;
  const erases = verb !== "set" && store.table.get(expandKnown(store, text) ?? "") !== undefined;
  const isLate = statement.anonymous
    ? erases || /^R(?:DEPENDS|RECOMMENDS|PROVIDES)/.test(text)
    : /^(?:do_|populate_packages)/.test(statement.key?.text ?? "");
  return isLate
    ? `Python does not fill in ${reference} in a variable's name, so here this is another variable. Put d.expand() around the name.`
    : undefined;
}

/** A task that the file itself adds has nobody else to look at the errors that it has noted. */
function unheededError({ store }: CheckedRecipe, { source, statement }: Caller): string | undefined {
  const task = statement.kind === "function" ? (statement.key?.text ?? "") : "";
  const isAdded = new RegExp(`^addtask (?:do_)?${task.slice("do_".length)}\\b`, "m");
  if (!/^do_\w+$/.test(task) || source.text.includes("exit_if_errors") || !isAdded.test(source.text)) return undefined;
  return store.words(task, "postfuncs").some((name) => name.includes("qa"))
    ? undefined
    : `This only notes the error, and ${task} still succeeds. End the task with oe.qa.exit_if_errors(d).`;
}

/** Every recipe is parsed for every machine, whether or not anything needs it. */
function stopsOthers(checked: CheckedRecipe, { source, statement }: Caller, call: LibraryCall): string | undefined {
  const { store, own } = checked;
  if (!/(?:unsupported|unknown|not supported|cannot map).*(?:arch|machine|cpu)/i.test(call.text ?? ""))
    return undefined;
  if (!own.includes(source) || store.text("COMPATIBLE_MACHINE") || store.text("COMPATIBLE_HOST")) return undefined;
  const isInline = (name: string): boolean => own.some(({ text }) => text.includes(`\${@${name}(`));
  const callers = (name: string): string[] =>
    source.statements.flatMap((one) => (one.kind === "def" && one.body.text.includes(`${name}(`) ? one.key.text : []));
  const isParsed =
    statement.kind === "def"
      ? callers(statement.key.text).some(isInline)
      : statement.kind === "function" && statement.anonymous;
  return isParsed
    ? "This runs while parsing, so on such a machine it stops every build, even one without this recipe. Raise bb.parse.SkipRecipe."
    : undefined;
}
