/** What the workspace's own `bb.codeparser` says of a text. It is slow, so each text is asked about once, ever. */
import { createHash } from "node:crypto";
import { BoundedMap } from "../host/bounded-map";
import type { Files } from "../host/files";
import type { CodeCache } from "./supervision";

export type Language = "python" | "shell" | "library";

export interface CodeFacts {
  references: readonly string[];
  /** Every name that it calls, whether or not the metadata defines one. */
  calls: readonly string[];
  /** The variables that it only tests for words, with those words. */
  contains: readonly (readonly [name: string, words: readonly string[]])[];
  /** For a library's function: what stands for its text in a signature. */
  digest?: string;
  /** Why the parser refuses it. Only Python's gives a line, counted from 1. */
  fault?: { message: string; line?: number };
}

const PARSER_FILES = ["codeparser.py", "pysh/pyshlex.py", "pysh/pyshyacc.py"];

export class CodeReader {
  private readonly known = {
    python: new BoundedMap<string, CodeFacts | null>(20_000),
    shell: new BoundedMap<string, CodeFacts | null>(2000),
    library: new BoundedMap<string, CodeFacts | null>(20_000),
  };
  private libraries: { modules: Set<string>; digest: string } | undefined;

  constructor(
    private readonly files: Files,
    private readonly library: string,
    private readonly cache: CodeCache,
    /** Gives the name and the file of each module that `addpylib` has imported, in turn. */
    private readonly listLibraries: () => string[],
  ) {}

  /** For a library, `text` is a dotted name, and the answer is null unless it names a function. */
  read(language: Language, text: string, ask: (text: string) => string): CodeFacts | null {
    const known = this.known[language];
    const found = known.get(text);
    if (found !== undefined) return found;
    const { modules, digest } = (this.libraries ??= this.describeLibraries());
    if (language === "library" && !modules.has(text.slice(0, text.lastIndexOf(".")))) return known.set(text, null);

    const asked = language === "shell" ? shellSkeleton(text) : text;
    const stored = this.cache.load(`${language} ${digest}`, asked);
    const answer = stored ? Buffer.from(stored).toString() : ask(asked);
    if (!stored) this.cache.save(`${language} ${digest}`, asked, Buffer.from(answer));
    return known.set(text, JSON.parse(answer) as CodeFacts | null);
  }

  /** Another library may change what a call means. */
  noteLibrary(): void {
    const { digest } = this.libraries ?? {};
    if (digest === undefined || digest === (this.libraries = this.describeLibraries()).digest) return;
    for (const known of Object.values(this.known)) known.clear();
  }

  private describeLibraries(): { modules: Set<string>; digest: string } {
    const parts = this.listLibraries();
    const modules = parts.filter((_, index) => index % 2 === 0);
    const paths = [...PARSER_FILES.map((name) => `${this.library}/bb/${name}`), ...parts.filter((_, at) => at % 2)];
    const hash = createHash("sha256").update(modules.join());
    for (const path of paths) hash.update("\0").update(this.files.bytes(path) ?? "");
    return { modules: new Set(modules), digest: hash.digest("base64") };
  }
}

/**
 * The text with its paths and its runs of options cut short. It parses as the text does and calls the same functions,
 * but is the same in most recipes. The word that ends a here-document could hold a slash, so such a text stays whole.
 */
export function shellSkeleton(text: string): string {
  if (/<<-?[ \t]*\S*\//.test(text)) return text;
  return text.replace(/\/[\w./+,@%:-]+/g, "/").replace(/(?:[ \t]+-[\w./+,@%:=-]+(?=[ \t\n])){3,}/g, " -a -b");
}
