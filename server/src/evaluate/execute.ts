/** Carries out one statement. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import type { Dialect } from "../datastore/dialect";
import { display, isTruthy, wordsOf } from "../datastore/model";
import { assign, define, deleteFlag, deleteVar, keep, setFlag } from "../datastore/writes";
import type { Directive, FunctionDefinition, Statement } from "../syntax/statements";
import type { Evaluator, OpenFile } from "./evaluator";
import { addFragments } from "./fragments";
import { checkRenamed } from "./renamed";
import { addTasks, deleteTasks, parseAddtask, parseOldAddtask, withComment } from "./tasks";

export function execute(evaluator: Evaluator, file: OpenFile, statement: Statement): void {
  const { store } = evaluator;
  switch (statement.kind) {
    case "assignment": {
      const { key, flag, operator, value } = statement;
      if (!flag && evaluator.forced?.has(key.text)) return;
      // A flag or a weak default is refused only on the bare name.
      if (!key.text.includes(":") || (!flag && operator !== "??=")) checkRenamed(evaluator, key.text);
      if (statement.exported) setFlag(store, key.text, "export", 1, "export");
      assign(store, key.text, flag?.text, operator, value.text);
      return;
    }
    case "export":
      checkRenamed(evaluator, statement.key.text);
      setFlag(store, statement.key.text, "export", 1, "export");
      return;
    case "unset":
      if (statement.flag) deleteFlag(store, statement.key.text, statement.flag.text, "unset");
      else deleteVar(store, statement.key.text, "unset");
      return;
    case "function":
      defineFunction(store, file, statement);
      return;
    case "def": {
      const { key, body, trailer, line } = statement;
      setFunctionFlags(store, key.text, { func: 1, python: 1 });
      define(store, key.text, body.text + trailer, "function");
      setFunctionFlags(store, key.text, { filename: file.path, lineno: String(line - 1) });
      evaluator.scope.define(key.text, body.text, { file: file.source.path, statement, offset: 0 });
      return;
    }
    case "directive":
      executeDirective(evaluator, file, statement);
  }
}

/** The text that BitBake stores for a function; an anonymous one is stored with a head. */
export function functionText(name: string, { anonymous, body }: FunctionDefinition): string {
  return anonymous ? `def ${name}(d):\n${body.text}` : body.text;
}

function defineFunction(store: Datastore, file: OpenFile, statement: FunctionDefinition): void {
  const name = statement.anonymous
    ? `__anon_${statement.endLine}_${file.path.replace(/[/.+\-@%&~]/g, "_")}`
    : store.normalise(statement.key?.text ?? "");
  const proposed = store.context.proposals && statement.python && /^__anonymous_[^:]+$/.test(name);
  if (statement.anonymous || proposed) keep(store, "__BBANONFUNCS", [...store.list("__BBANONFUNCS"), name]);
  for (const flag of ["python", "fakeroot"]) {
    if (store.getFlag(name, flag, false) !== null && isTruthy(store.getRaw(name)))
      deleteFlag(store, name, flag, "unset");
  }
  setFunctionFlags(store, name, {
    ...(statement.python && { python: "1" }),
    ...(statement.fakeroot && { fakeroot: "1" }),
    func: 1,
  });
  define(store, name, functionText(name, statement), "function");
  setFunctionFlags(store, name, { filename: file.path, lineno: String(statement.bodyLine - 1) });
}

function setFunctionFlags(store: Datastore, name: string, flags: Record<string, string | number | null>): void {
  for (const flag in flags) setFlag(store, name, flag, flags[flag] ?? null, "function");
}

/** The directives that some supported releases lack, with the release that brought each. */
const NEWER: Partial<Record<Directive["keyword"], [keyof Dialect, string]>> = {
  addpylib: ["addpylib", "2.4"],
  inherit_defer: ["inheritDefer", "2.8"],
  include_all: ["includeAll", "2.12"],
  addfragments: ["fragments", "2.12"],
};

function executeDirective(evaluator: Evaluator, file: OpenFile, statement: Directive): void {
  const { store } = evaluator;
  const { dialect, origin } = store.context;
  const { keyword, argument } = statement;
  const words = wordsOf(argument.text);
  const [feature, since] = NEWER[keyword] ?? [];
  if (feature && !dialect[feature]) {
    evaluator.report("unsupported-statement", `\`${keyword}\` needs BitBake ${since}, but this is ${dialect.version}.`);
  }
  switch (keyword) {
    case "include":
    case "require":
      for (const name of evaluator.namesIn(store, argument.text)) evaluator.includeFile(name, keyword === "require");
      return;
    case "include_all":
      for (const folder of evaluator.searchPath()) {
        const names = evaluator.namesIn(store, argument.text);
        for (const name of names) evaluator.includeFile(joinPath(folder, name), false);
      }
      return;
    case "inherit":
      return evaluator.inherit(store, argument.text, false);
    case "inherit_defer":
      evaluator.deferred.push({ classes: argument.text, place: origin.place });
      return;
    case "addtask":
      return addTasks(store, dialect.addtaskLists ? parseAddtask(words) : parseOldAddtask(withComment(statement)));
    case "deltask": {
      const text = dialect.addtaskLists ? argument.text : withComment(statement);
      return deleteTasks(store, dialect.deltaskLists ? evaluator.namesIn(store, text) : parseOldAddtask(text).tasks);
    }
    case "addhandler":
      for (const name of words) setFlag(store, name, "handler", 1, "function");
      return keep(store, "__BBHANDLERS", [...store.list("__BBHANDLERS"), ...words]);
    case "addpylib": {
      // BitBake refuses it in any file that another one includes, local.conf among them.
      if (file.inclusion.kind !== "configuration") {
        return evaluator.report("unsupported-statement", "`addpylib` belongs in a layer's conf/layer.conf.");
      }
      const directory = store.expand(words.slice(0, -1).join(" "));
      return evaluator.scope.addLibrary(directory, words.at(-1) ?? "", store.words("BB_GLOBAL_PYMODULES"));
    }
    case "addfragments":
      return addFragments(evaluator, words);
    case "EXPORT_FUNCTIONS":
      for (const name of words) exportFunction(evaluator, name);
  }
}

function joinPath(folder: string, name: string): string {
  return name.startsWith("/") || folder === "" ? name : `${folder.replace(/\/$/, "")}/${name}`;
}

/** BitBake recognises its own stubs by this line, and it is part of their value. */
const STUB_MARK = "    # Export function set\n";

/** Makes `name` call the class's own `class_name`, unless something other than such a stub has defined it. */
function exportFunction(evaluator: Evaluator, key: string): void {
  const { store } = evaluator;
  const { markedExports, exportedFlags } = store.context.dialect;
  const className = posix.basename(evaluator.currentClass() ?? "", ".bbclass");
  const name = store.normalise(key);
  const called = `${className}_${name}`;
  const { value: existing } = store.compose(name);
  if (isTruthy(existing)) {
    if (!(markedExports ? display(existing).includes(STUB_MARK) : store.getFlag(name, "export_func", false))) return;
    setFunctionFlags(store, name, { python: null, func: null });
  }
  const copyFlags = (flags: string[], from: string, to: string): void => {
    for (const flag of flags) {
      const value = store.getFlag(from, flag, false);
      if (isTruthy(value)) setFlag(store, to, flag, value, "function");
    }
  };
  copyFlags(["func", "python"], called, name);
  copyFlags(exportedFlags, name, called);
  setFunctionFlags(store, name, { filename: "autogenerated", lineno: 1 });
  const python = isTruthy(store.getFlag(called, "python", false));
  if (!python && className.includes("-")) {
    evaluator.report(
      "metadata-error",
      `A shell function cannot be named ${called}: take the dash out of the class's name.`,
    );
  }
  const body = python ? `    bb.build.exec_func('${called}', d)\n` : `    ${called}\n`;
  define(store, name, markedExports ? STUB_MARK + body : body, "function");
  if (!markedExports) setFunctionFlags(store, name, { export_func: "1" });
}
