/** A line of help for each word of BitBake's language. In the texts, `backticks` mark code. */
import type { Directive, Operator } from "../syntax/statements";
import type { Writer } from "./writer";

export type Keyword = Directive["keyword"] | "export" | "unset" | "python" | "fakeroot" | "def" | "after" | "before";

export const KEYWORD_HELP: Record<Keyword, string> = {
  include: "Reads the first file of this name, beside this one or along BBPATH. It is no error if there is none.",
  include_all: "Reads the file of this name from every folder of BBPATH that has one.",
  require: "Reads the first file of this name, beside this one or along BBPATH. BitBake stops if there is none.",
  inherit: "Reads a class here and now, unless it has been read already.",
  inherit_defer: "Reads a class after the recipe and its bbappends, so its name may use values that are set later.",
  addtask: "Makes a function a task. It runs in a build only if something that is built comes after it.",
  deltask: "Takes a task away, and does not join the tasks on either side. `[noexec]` keeps their order.",
  addhandler: "Has a Python function called for BitBake's events: those of its `[eventmask]`, or else all.",
  addpylib: "Makes a layer's Python package, in the given folder, known to all metadata.",
  addfragments: "Reads the configuration fragments that a variable lists.",
  EXPORT_FUNCTIONS:
    "Makes this class's `CLASS_do_x` the default for `do_x`. A recipe with its own `do_x` can still call it.",
  export: "Puts a variable into the environment of tasks, so that the programs which they start see it.",
  unset: "Removes a variable or a flag, as if it had never been set.",
  python: "The function is Python, with the datastore as `d`. Without a name, it runs once the recipe has been read.",
  fakeroot: "The task runs as if by root, so that it can set the owners of files.",
  def: "A plain Python function, for `${@...}` and other Python to call. It has `d` only if that is passed.",
  after: "The new task waits for these tasks.",
  before: "These tasks wait for the new one, so building them runs it.",
};

export const OPERATOR_HELP: Record<Operator, string> = {
  "=": "Sets the value, in place of any earlier one. References in it are expanded when it is used.",
  ":=": "Sets the value, and expands its references now, with the values that they have at this line.",
  "?=": "Sets the value only if there is none yet. Of several, the first wins.",
  "??=": "Sets a default, which any other assignment replaces, even `+=`. Of several, the last wins.",
  "+=": "Adds a space and the text to the end, now. A later `=` drops it, and a later `?=` no longer applies.",
  "=+": "Adds the text and a space to the start, now. A later `=` drops it, and a later `?=` no longer applies.",
  ".=": "Adds the text to the end, now, with no space.",
  "=.": "Adds the text to the start, now, with no space.",
};

export const EDIT_HELP: Record<string, string> = {
  append: "Adds the text to the end, after all assignments, with no space. Start it with one to add a word.",
  prepend: "Adds the text to the start, after all assignments, with no space. End it with one to add a word.",
  remove: "Takes these words out of the finished value. No other line can add them again.",
};

/** The flags that BitBake itself gives a meaning, and those of the core layer's shared state. */
export const FLAG_HELP: Record<"variable" | "function" | "both", Record<string, string>> = {
  variable: {
    export: "Put it in the environment of tasks",
    unexport: "Keep it out of the environment of tasks",
    vardepvalue: "The value that signatures see in place of the real one",
    vardepvalueexclude: "Texts, joined by |, that signatures do not see",
  },
  function: {
    cleandirs: "Folders to empty before it runs",
    depends: "Tasks of other recipes that must run first, as recipe:task",
    deptask: "Tasks of each recipe in DEPENDS that must run first",
    dirs: "Folders to make first; it runs in the last",
    eventmask: "The events that this handler is called for",
    fakeroot: "Run it as if by root",
    "file-checksums": "Files whose content is part of the signature",
    lockfiles: "Files that are locked while it runs",
    mcdepends: "Tasks of another multiconfig that must run first",
    network: "Let it use the network",
    noexec: "Keep the task, but run nothing",
    nostamp: "Run it every time",
    number_threads: "How many tasks of this name may run at once",
    postfuncs: "Functions to run after it",
    prefuncs: "Functions to run before it",
    progress: "How to tell its progress from its output",
    rdepends: "Tasks of packages' recipes that must run first",
    rdeptask: "Tasks of each recipe in RDEPENDS that must run first",
    recideptask: "Tasks whose dependencies count for [recrdeptask] too",
    recrdeptask: "Tasks of all direct and indirect dependencies that must run first",
    "sstate-inputdirs": "Folders whose content goes into the shared state",
    "sstate-outputdirs": "Folders to which the shared state is unpacked, one for each input folder",
    "sstate-plaindirs": "Folders that go into the shared state and come back to the same place",
    "stamp-extra-info": "Text that is added to the name of its stamp",
    umask: "The umask that it runs with",
  },
  both: {
    doc: "What it is for",
    vardeps: "More variables that its signature depends on",
    vardepsexclude: "Variables that its signature does not depend on",
  },
};

const OPTION_HELP =
  "An option. Its fields are: arguments when on, arguments when off, DEPENDS, RDEPENDS, RRECOMMENDS, and the options " +
  "that it conflicts with";

export function flagHelp(key: string, flag: string, isFunction: boolean): string | undefined {
  const known = { ...FLAG_HELP[isFunction ? "function" : "variable"], ...FLAG_HELP.both };
  if (Object.hasOwn(known, flag)) return known[flag];
  if (key === "PACKAGECONFIG") return OPTION_HELP;
  const [, name, sum] = /^(?:(.+)\.)?(md5|sha\d+)sum$/.exec(key === "SRC_URI" ? flag : "") ?? [];
  return sum && `The ${sum} checksum of the download${name ? ` that has \`;name=${name}\`` : ""}`;
}

/** `word` is as it is written in a file. */
export function helpText(writer: Writer, word: string, help: string): string {
  const parts = help.replace(/\.?$/, ".").split("`");
  const text = parts.map((part, index) => (index % 2 === 1 ? writer.code(part) : writer.text(part))).join("");
  return `${writer.code(word)}: ${text}`;
}

/** For a completion's documentation, which is shown as it is. */
export function plainHelp(help: string | undefined): string | undefined {
  return help?.replaceAll("`", "");
}
