/**
 * Takes in an edit that cannot change the configuration, such as one to a comment or to a task's body in a global
 * class, without evaluating it again. Histories hold their statements, so moving those moves every line number.
 */
import { display, type Operation, type Piece } from "../datastore/model";
import type { Configuration } from "../evaluate/configuration";
import { functionText } from "../evaluate/execute";
import { hasKasExtension } from "../syntax/kas-files";
import type { SourceFile } from "../syntax/reader";
import type { FunctionDefinition, Statement } from "../syntax/statements";

/** On success, `fresh` holds the statement objects of `old`, brought up to date. */
export function absorbEdit(old: SourceFile, fresh: SourceFile, configurations: readonly Configuration[]): boolean {
  // A kas file says more than its statements do.
  if (hasKasExtension(old.path) || old.statements.length !== fresh.statements.length) return false;
  const pairs = old.statements.map((statement, index) => [statement, fresh.statements[index] ?? statement] as const);
  const harmless = pairs.every(
    ([before, after]) =>
      effectOf(before) === effectOf(after) &&
      (before.kind !== "function" || after.kind !== "function" || sameOrUnread(before, after, configurations)),
  );
  if (!harmless) return false;

  fresh.statements = pairs.map(([before, after]) => Object.assign(before, after));
  const edited = new Set(fresh.statements.filter(({ kind }) => kind === "function" || kind === "def"));
  for (const { store } of configurations) {
    for (const key of store.table.ownKeys()) {
      const operations = store
        .history(key)
        .filter(({ kind, origin }) => kind === "function" && edited.has(origin.place?.statement as Statement));
      if (operations.length > 0) rewrite({ store }, key, operations);
    }
    store.forgetValues();
  }
  return true;
}

/** All of a statement that evaluation sees, but for a function's body. */
function effectOf(statement: Statement): string {
  switch (statement.kind) {
    case "assignment":
      return JSON.stringify([
        statement.exported,
        statement.key.text,
        statement.flag?.text,
        statement.operator,
        statement.value.text,
      ]);
    case "function":
      return JSON.stringify([statement.key?.text, statement.python, statement.fakeroot, statement.body.text === ""]);
    case "def":
      return `def ${statement.body.text}`;
    case "directive":
      return `${statement.keyword} ${statement.argument.text}`;
    case "export":
      return `export ${statement.key.text}`;
    case "unset":
      return `unset ${statement.key.text} ${statement.flag?.text ?? ""}`;
  }
}

function sameOrUnread(
  before: FunctionDefinition,
  after: FunctionDefinition,
  configurations: readonly Configuration[],
): boolean {
  if (before.body.text === after.body.text || before.anonymous) return true;
  return configurations.every(({ store, readNames }) => {
    const key = store.normalise(before.key?.text ?? "");
    return ![...readNames].some((name) => key === name || key.startsWith(name + store.context.dialect.separator));
  });
}

function rewrite({ store }: Pick<Configuration, "store">, key: string, operations: Operation[]): void {
  const variable = store.table.edit(key);
  for (const operation of operations) {
    const statement = operation.origin.place?.statement;
    if (statement?.kind !== "function" && statement?.kind !== "def") continue;
    if (operation.flag === undefined) {
      operation.text =
        statement.kind === "def" ? statement.body.text + statement.trailer : functionText(key, statement);
    } else if (operation.flag === "lineno") {
      operation.text = String((statement.kind === "def" ? statement.line : statement.bodyLine) - 1);
      const latest = store.history(key).findLast(({ flag }) => flag === "lineno");
      if (latest === operation)
        store.table.editFlags(key).set("lineno", { value: operation.text, weak: false, unknown: undefined });
    }
  }
  const update = <Part extends Piece>(part: Part): Part =>
    operations.includes(part.operation) ? { ...part, text: display(part.operation.text) } : part;
  variable.edits = variable.edits.map(update);
  variable.pieces = variable.pieces.map(update);
  if (typeof variable.value === "string" && variable.pieces.length > 0)
    variable.value = variable.pieces.map(({ text }) => text).join("");
}
