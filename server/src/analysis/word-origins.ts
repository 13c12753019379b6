/** Where each word of a list came from, following references down to the line that says it, and what was removed. */
import type { Datastore } from "../datastore/datastore";
import { attachedFilters } from "../datastore/filters";
import { display, wordsOf, type Composition, type Operation, type Piece } from "../datastore/model";
import { findExpansions, type Expansion } from "../syntax/expansions";
import { compositionOf, finalRewrite, sourceOf } from "./rewrites";

export interface WordOrigin {
  word: string;
  /** The operation that says the word, or the last one to which it can be followed. */
  operation: Operation;
  /** The text to look for in that operation's statement, which may have many lines. */
  written: string;
  /** The variables that it came through, outermost first. */
  via: string[];
  /** Its spelling at the origin, where a filter or rewrite has changed that. */
  was?: string;
  /** Inline Python made it, and no more is known. */
  computed?: boolean;
}

export interface WordOrigins {
  words: WordOrigin[];
  removed: (WordOrigin & { by: Operation })[];
}

/** A stretch of an expanded value: plain text, or the result of one expansion. */
interface Segment {
  piece: Piece;
  /** Where it starts in the piece's text. */
  at: number;
  written: string;
  text: string;
  expansion?: Expansion;
  /** The variables that its Python read. */
  reads: Set<string>;
}

const NOTHING: WordOrigins = { words: [], removed: [] };
/** Enough for any real list; a longer value is data. */
const MOST_WORDS = 5000;

/** Nothing for a value that is not known. `pattern` matches a word: OVERRIDES, say, is split at colons. */
export function wordOrigins(store: Datastore, key: string, pattern = /\S+/g): WordOrigins {
  return new Tracer(store, pattern).variable(key);
}

class Tracer {
  private readonly traced = new Map<string, WordOrigins>();

  constructor(
    private readonly store: Datastore,
    private readonly pattern: RegExp,
  ) {}

  variable(key: string): WordOrigins {
    const known = this.traced.get(key);
    if (known) return known;
    // Python may read the variable that it is computing.
    this.traced.set(key, NOTHING);
    const { value, unknown } = this.store.read(key);
    if (typeof value !== "string" || unknown || this.split(value).length > MOST_WORDS) return NOTHING;
    const origins = this.filtered(key, this.composition(key, compositionOf(this.store, key)));
    this.traced.set(key, origins);
    return origins;
  }

  private split(text: string): string[] {
    return text.match(this.pattern) ?? [];
  }

  /** Filters are pure, so running one on a single word shows what becomes of that word. */
  private filtered(key: string, { words, removed }: WordOrigins): WordOrigins {
    const { store } = this;
    const all = attachedFilters(store, key);
    const flagsApply = store.context.proposals && all.every(({ problem }) => problem === undefined);
    let result = words;
    for (const { source, steps, operation } of all) {
      if (!operation || (source === "flag" && !flagsApply)) continue;
      for (const { apply } of steps) {
        const run = (text: string): string[] => wordsOf(store.attempt(() => apply(text)).value);
        const whole = store.attempt(() => apply(result.map(({ word }) => word).join(" ")));
        if (whole.error) continue;
        const mapped = result.map((origin) => respelled(origin, run(origin.word)[0] ?? origin.word));
        const pool = new Pool([...mapped, ...result]);
        result = wordsOf(whole.value).map((word) => pool.take(word) ?? { word, operation, written: word, via: [] });
      }
    }
    return { words: result, removed };
  }

  private composition(key: string, composition: Composition): WordOrigins {
    const { store } = this;
    const segments = composition.pieces.flatMap((piece) => this.segments(piece));
    const removed = segments.flatMap(({ expansion }) =>
      expansion?.kind === "variable"
        ? this.variable(expansion.name).removed.map((origin) => through(expansion.name, origin))
        : [],
    );
    let words = this.wordsIn(segments);
    // Expansion goes in rounds, so the parts alone may not give the whole; the real result has the last word.
    const real = this.split(
      display(store.attempt(() => store.unfiltered(key, { ...composition, removals: [] })).value),
    );
    const pool = new Pool(words);
    if (real.join(" ") !== words.map(({ word }) => word).join(" "))
      words = real.flatMap((word) => pool.take(word) ?? []);

    for (const { operation } of composition.pieces) {
      const source = sourceOf(store, operation);
      if (!source) continue;
      const earlier = this.composition(key, source);
      const own = words.filter((origin) => origin.operation === operation);
      const exact = finalRewrite(composition) ? this.filtered(key, earlier).words : undefined;
      const carried = exact?.length === own.length ? zip(exact, own) : carry(earlier.words, own);
      words = words.map((origin) => carried.get(origin) ?? origin);
      removed.push(...earlier.removed);
    }
    for (const { text, operation } of composition.removals) {
      const unwanted = new Set(wordsOf(store.attempt(() => store.expand(text)).value));
      removed.push(...words.filter(({ word }) => unwanted.has(word)).map((origin) => ({ ...origin, by: operation })));
      words = words.filter(({ word }) => !unwanted.has(word));
    }
    return { words, removed };
  }

  private segments(piece: Piece): Segment[] {
    const { store } = this;
    const { operation } = piece;
    // What a `:=` says is followed for as long as it still gives what it gave then.
    const operand = display(operation.text);
    const unchanged =
      operation.expanded === piece.text && store.attempt(() => store.expand(operand)).value === piece.text;
    const text = unchanged ? operand : piece.text;
    const source = unchanged ? { text, operation } : piece;
    const segments: Segment[] = [];
    let done = 0;
    const plain = (end: number): void => {
      const written = text.slice(done, end);
      if (written) segments.push({ piece: source, at: done, written, text: written, reads: new Set() });
    };
    for (const expansion of findExpansions(text)) {
      if (expansion.start < done) continue;
      plain(expansion.start);
      const written = text.slice(expansion.start, (done = expansion.end));
      const [outer, reads] = [store.context.readNames, new Set<string>()];
      store.context.readNames = reads;
      try {
        const { value } = store.attempt(() => store.expand(written));
        segments.push({ piece: source, at: expansion.start, written, text: display(value ?? ""), expansion, reads });
      } finally {
        store.context.readNames = outer;
      }
    }
    plain(text.length);
    return segments;
  }

  private wordsIn(segments: readonly Segment[]): WordOrigin[] {
    let length = 0;
    const spans = segments.map((segment) => ({ segment, start: length, end: (length += segment.text.length) }));
    const pools = new Map<Segment, Pool>();
    const whole = segments.map(({ text }) => text).join("");
    return [...whole.matchAll(this.pattern)].flatMap(({ 0: word, index }): WordOrigin[] => {
      const parts = spans.filter(({ start, end }) => end > start && start < index + word.length && end > index);
      const main = parts.find(({ segment }) => !segment.expansion) ?? parts[0];
      if (!main) return [];
      const { segment } = main;
      const { piece, expansion } = segment;
      const at = segment.at + (expansion ? 0 : Math.max(index - main.start, 0));
      const here = { word, operation: piece.operation, written: runAround(piece.text, at), via: [] };
      if (!expansion || parts.length > 1) return [here];
      if (expansion.kind !== "variable") return [this.computed(segment, here)];
      if (!pools.has(segment)) pools.set(segment, new Pool(this.variable(expansion.name).words));
      const origin = pools.get(segment)?.take(word);
      // The line that says `${PN}` tells more than the Python behind PN does.
      return [origin && !(origin.computed && segment.text === word) ? through(expansion.name, origin) : here];
    });
  }

  /** In `${@f('${LIST}')}`, it is LIST that says the word. */
  private isPassedOn(written: string, word: string): boolean {
    if (written.split(/[\s'"]+/).includes(word)) return false;
    const lists = findExpansions(written).flatMap((inner) => (inner.kind === "variable" ? inner.name : []));
    return lists.some((name) => this.split(this.store.text(name)).includes(word));
  }

  /** A word is followed through Python only where all that it read agrees on the word's one origin. */
  private computed({ written, reads }: Segment, here: WordOrigin): WordOrigin {
    const { word } = here;
    const code = written.replace(/\$\{([\w-]+)\}/g, (_, name: string) => this.store.text(name));
    if (code.split(/[\s'"]+/).includes(word) && !this.isPassedOn(written, word)) return here;
    const found = [...reads]
      .filter((name) => !name.startsWith("__") && this.split(this.store.text(name)).includes(word))
      .flatMap((name) => {
        const origin = this.variable(name).words.find((candidate) => candidate.word === word);
        return origin ? [through(name, origin)] : [];
      })
      .sort((a, b) => b.via.length - a.via.length);
    const [first] = found;
    return first && found.every(({ operation }) => operation === first.operation) ? first : { ...here, computed: true };
  }
}

/** Hands out the origins of each word in order, so that a word that stands twice gets both. */
class Pool {
  private readonly byWord = new Map<string, WordOrigin[]>();

  constructor(origins: readonly WordOrigin[]) {
    for (const origin of origins) this.byWord.set(origin.word, [...(this.byWord.get(origin.word) ?? []), origin]);
  }

  take(word: string): WordOrigin | undefined {
    return this.byWord.get(word)?.shift();
  }
}

/** Matches the words that a rewrite stored with those that it read: the same word, or one that gained an affix. */
function carry(read: readonly WordOrigin[], stored: readonly WordOrigin[]): Map<WordOrigin, WordOrigin> {
  const pool = new Pool(read);
  const kept = new Set(stored.map(({ word }) => word));
  const gone = read.filter(({ word }) => !kept.has(word)).sort((a, b) => b.word.length - a.word.length);
  const dashed = (word: string): string => `-${word.replace(/^virtual\//, "")}-`;
  const carried = new Map<WordOrigin, WordOrigin>();
  for (const origin of stored) {
    const earlier = pool.take(origin.word) ?? gone.find(({ word }) => dashed(origin.word).includes(dashed(word)));
    if (earlier) carried.set(origin, respelled(earlier, origin.word));
  }
  return carried;
}

function zip(read: readonly WordOrigin[], stored: readonly WordOrigin[]): Map<WordOrigin, WordOrigin> {
  return new Map(stored.map((origin, index) => [origin, respelled(read[index] ?? origin, origin.word)]));
}

function respelled(origin: WordOrigin, word: string): WordOrigin {
  return word === origin.word ? origin : { ...origin, word, was: origin.was ?? origin.word };
}

function through<Origin extends WordOrigin>(name: string, origin: Origin): Origin {
  return { ...origin, via: [name, ...origin.via] };
}

function runAround(text: string, at: number): string {
  let start = at;
  while (start > 0 && /\S/.test(text[start - 1] ?? "")) start--;
  return /^\S*/.exec(text.slice(start))?.[0] ?? "";
}
