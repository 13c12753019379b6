/** Looks a variable up in the glossaries that the checkout has: the Yocto Project's, and BitBake's own. */
import { posix } from "node:path";
import type { Evaluation } from "../../workspace/evaluation";
import { textOf } from "../texts";

export interface GlossaryEntry {
  /** reStructuredText, without its indentation. */
  text: string;
  manual: string;
  file: string;
  line: number;
}

type Glossary = Map<string, { start: number; end: number; line: number }>;

/** Before Gatesgarth the file had the longer name. */
const YOCTO_FILES = ["ref-manual/variables.rst", "ref-manual/ref-variables.rst"];
const BITBAKE_FILE = "doc/bitbake-user-manual/bitbake-user-manual-ref-variables.rst";

/** By a file's details, which are replaced when it changes. A manual is too long to go through on every hover. */
const glossaries = new WeakMap<object, { text: string; terms: Glossary }>();

/** `PREFERRED_VERSION_zlib` is found as PREFERRED_VERSION, and `FILES_zlib` of older releases as FILES. */
export function glossaryEntry(evaluation: Evaluation, name: string): GlossaryEntry | undefined {
  const { workspace } = evaluation;
  for (const { manual, path } of manualsOf(evaluation)) {
    const details = workspace.tree.files.details(path);
    if (!details) continue;
    const glossary = glossaries.get(details) ?? indexed(textOf(workspace, path));
    glossaries.set(details, glossary);
    const term = glossary.terms.get(name) ?? glossary.terms.get(name.replace(/(?<=[A-Z])_[a-z].*/, ""));
    if (!term) continue;
    const text = glossary.text.slice(term.start, term.end).replace(/^ {1,6}/gm, "");
    return { text: text.trim(), manual, file: workspace.tree.identify(path), line: term.line };
  }
  return undefined;
}

/** Poky has the manuals within it; elsewhere yocto-docs is cloned beside BitBake. */
function manualsOf({ workspace: { layout, root, tree } }: Evaluation): { manual: string; path: string }[] {
  const { bitbake } = layout;
  const holders = new Set([...(bitbake === undefined ? [] : [posix.dirname(bitbake)]), root]);
  const yocto = [...holders]
    .flatMap((folder) => [`${folder}/documentation`, `${folder}/yocto-docs/documentation`])
    .filter((folder) => tree.files.kind(folder))
    .flatMap((folder) => YOCTO_FILES.map((file) => ({ manual: "Yocto glossary", path: `${folder}/${file}` })));
  const own = bitbake === undefined ? [] : [{ manual: "BitBake glossary", path: `${bitbake}/${BITBAKE_FILE}` }];
  // Unlike a file's details, its absence is known without a look at the disk.
  return [...yocto, ...own].filter(({ path }) => tree.files.kind(path) === "file");
}

function indexed(written: string): { text: string; terms: Glossary } {
  const text = written.replaceAll("\r\n", "\n");
  const terms: Glossary = new Map();
  let [line, counted] = [1, 0];
  for (const { 0: all, 1: name = "", 2: body = "", index } of text.matchAll(
    /^ {3}(?::term:`)?([A-Za-z][\w-]*)`?\n((?: {4}.*\n|\n)+)/gm,
  )) {
    for (let at; (at = text.indexOf("\n", counted)) < index; counted = at + 1) line++;
    if (body.trim()) terms.set(name, { start: index + all.length - body.length, end: index + all.length, line });
  }
  return { text, terms };
}
