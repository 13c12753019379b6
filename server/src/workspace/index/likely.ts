/** Tells from names and text alone which recipes may offer a name, so that few of them need be evaluated. */
import { posix } from "node:path";
import type { Sources } from "../../evaluate/results";
import { append } from "../../graph/catalogue";
import { isSlipOf } from "../../graph/missing";
import { bareName } from "../../graph/names";
import { UnreadableFile, type Files } from "../../host/files";
import type { Build } from "../build";
import { recipeNameOf } from "../recipe-files";
import type { RecipeFiles } from "../recipe-files";
import { sharedFiles } from "../users";

/** What a file's text says that it offers, and which files it brings in. */
interface Scan {
  /** For each word: the stretches between its references and wildcards. A lone one with `whole` is the name itself. */
  offers: { pieces: string[]; whole: boolean }[];
  /** File names, which may hold references. */
  reads: string[];
}

const OFFERING = /^(?!\s*#).*(?:PROVIDES|PACKAGES|PACKAGE_BEFORE_PN|^PN\b|[^\w{]PN['"],).*/gm;
const READING = /^(require|include|include_all|inherit|inherit_defer)\s(.*)/gm;
const ANONYMOUS = /^python\s*(?:__anonymous\s*)?\(\s*\)\s*\{[^]*?^\}/gm;
const OWN_NAME = /\$\{B?PN\}/g;
/** Shorter stretches are part of too many names. */
const LEAST_LETTERS = 3;

/** It reads each file once, so it must not outlive a change to the files. */
export class LikelyRecipes {
  private readonly byStem = new Map<string, string[]>();
  private readonly scans = new Map<string, Scan>();
  private readers: Map<Scan, Set<string>> | undefined;

  constructor(
    private readonly build: Build,
    private readonly files: Sources,
    private readonly listing: RecipeFiles,
    /** Such as `lib32-`. */
    private readonly prefixes: readonly string[],
  ) {
    for (const path of listing.recipes) append(this.byStem, this.stem(path), path);
  }

  /** zlib_1.3.bb for `zlib-native`. */
  named(name: string): string[] {
    return this.byStem.get(this.bare(name)) ?? [];
  }

  /** Also python3_3.12.bb for `python3-core`. */
  related(name: string): string[] {
    const parts = this.bare(name).split("-");
    const stems = parts.flatMap((_, from) => parts.slice(from).map((_, more) => parts.slice(from, from + more + 1)));
    return stems.flatMap((stem) => this.byStem.get(stem.join("-")) ?? []);
  }

  /** Also those whose file's name is a slip of the hand away, and curl_8.bb for `libcurl`. */
  near(name: string): string[] {
    const bare = this.bare(name);
    const isNear = (stem: string): boolean => isSlipOf(bare, stem) || bare === `lib${stem}`;
    return [...this.related(name), ...[...this.byStem].flatMap(([stem, paths]) => (isNear(stem) ? paths : []))];
  }

  /** Also those whose text, with that of their includes and classes, may spell the name in PROVIDES and its like. */
  mentioned(name: string): string[] {
    const bare = this.bare(name);
    const found = this.related(name);
    for (const [{ offers }, recipes] of (this.readers ??= this.scanAll())) {
      for (const { pieces, whole } of offers) {
        if (whole ? pieces[0] !== bare : !pieces.every((piece) => piece === "$" || bare.includes(piece))) continue;
        found.push(...[...recipes].filter((path) => !pieces.includes("$") || bare.includes(this.stem(path))));
      }
    }
    return found;
  }

  private bare(name: string): string {
    return bareName(name, this.prefixes);
  }

  private stem(path: string): string {
    return this.bare(recipeNameOf(path));
  }

  /** By each file that offers something: the recipes that may read it. */
  private scanAll(): Map<Scan, Set<string>> {
    const shared = new Map<string, string[]>();
    for (const path of sharedFiles(this.build, this.files)) append(shared, posix.basename(path), path);
    const readers = new Map<Scan, Set<string>>();
    for (const recipe of this.listing.recipes) {
      const read = new Set([recipe, ...this.listing.appendsOf(recipe)]);
      for (const path of read) {
        const scan = this.scan(path);
        if (scan.offers.length > 0) readers.set(scan, (readers.get(scan) ?? new Set<string>()).add(recipe));
        for (const written of scan.reads) {
          const [start = "", rest] = written.replace(OWN_NAME, this.stem(recipe)).split("$");
          const beside = (): readonly string[] => this.files.list(posix.dirname(path)) ?? [];
          for (const name of rest === undefined ? [start] : beside().filter((other) => other.startsWith(start)))
            for (const other of shared.get(name) ?? []) read.add(other);
        }
      }
    }
    return readers;
  }

  private scan(path: string): Scan {
    const known = this.scans.get(path);
    if (known) return known;
    const { reads, words } = outlineOf(this.files, path);
    const scan = { reads, offers: words.flatMap((word) => this.pattern(word)) };
    this.scans.set(path, scan);
    return scan;
  }

  /** A piece `$` stands for the recipe's own name. */
  private pattern(word: string): Scan["offers"] {
    const bare = this.bare(word.replace(/\$\{MLPREFIX\}|^\^|\$$/g, ""));
    // Those that start with the recipe's name are `related` already.
    if (/^\$\{B?PN\}(?:-|$)/.test(bare)) return [];
    const pieces = bare.split(/\$\{[^}]*\}|\{\w*\}|%s|\.[*+]|\*/);
    const own = /\$\{B?PN\}/.test(bare) ? ["$"] : [];
    if (own.length === 0 && pieces.length > 1 && pieces.join("").length < LEAST_LETTERS) return [];
    // A word that ends in a dash is the start of a name, to Python and to a pattern alike.
    const whole = pieces.length === 1 && !word.startsWith("^") && !bare.endsWith("-");
    return [{ pieces: [...pieces.filter(Boolean), ...own], whole }];
  }
}

/** All that is taken from a file's text: the files that it brings in, and the words that it may offer. */
export function outlineOf(files: Files, path: string): { reads: string[]; words: string[] } {
  const text = textOf(files, path).replace(/\\\r?\n/g, " ");
  const reads = [...text.matchAll(READING)].flatMap(([, keyword = "", rest = ""]) =>
    keyword.startsWith("inherit")
      ? (rest.match(/[\w.+-]+/g) ?? []).map((name) => `${name}.bbclass`)
      : (rest.match(/\S+/g) ?? []).map((word) => posix.basename(word)),
  );
  const lines = /PROVIDES|PACKAGE[S_]|^PN\b|PN['"],/m.test(text) ? offeringLines(text) : [];
  return { reads, words: [...new Set(lines.flatMap(wordsIn))] };
}

/** Those that name an offering variable, and those that set a variable which they use. */
function offeringLines(text: string): string[] {
  const lines = new Set<string>(text.match(OFFERING));
  // Python puts such names together from strings anywhere in its function.
  for (const [body] of text.matchAll(ANONYMOUS))
    if (/(?:set|pend)Var\(.*(?:PROVIDES|PACKAGES)/.test(body))
      for (const [quoted] of body.matchAll(/"[^"\n]*"|'[^'\n]*'/g)) lines.add(quoted);
  const seen = new Set(["PN", "BPN", "PV", "MLPREFIX"]);
  for (const line of lines) {
    for (const [, name = ""] of line.matchAll(/(?:\$\{|getVar\(["'])(\w+)/g)) {
      if (seen.has(name)) continue;
      seen.add(name);
      for (const other of text.match(new RegExp(`^${name}(?![A-Z0-9]).*`, "gm")) ?? []) lines.add(other);
    }
  }
  return [...lines];
}

function wordsIn(line: string): string[] {
  const value = line.slice(line.search(/["']/) + 1).replaceAll("${@", " ");
  return value.match(/(?:\$\{\w+\}|\{\w*\}|[\w^$*%./+-])+/g)?.filter((word) => /[a-z]/.test(word)) ?? [];
}

function textOf(files: Files, path: string): string {
  try {
    return Buffer.from(files.bytes(path) ?? []).toString("latin1");
  } catch (error) {
    if (error instanceof UnreadableFile) return "";
    throw error;
  }
}
