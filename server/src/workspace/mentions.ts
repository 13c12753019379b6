/** Which of the layers' metadata files hold a word. A rule that looks at other recipes must find them through this. */
import { append } from "../graph/catalogue";
import { UnreadableFile, type Files } from "../host/files";
import type { Workspace } from "./workspace";

interface Corpus {
  /** What it was made for. */
  state: string;
  /** The texts of the closed files, one after the other, so that a search is one call. */
  text: Buffer;
  files: string[];
  ends: number[];
  /** The files that have been open since, which are searched as they are just then. */
  open: Set<string>;
  /** The open files that are no metadata of the layers. */
  foreign: Set<string>;
  found: Map<string, string[]>;
}

const NEVER_ENTERED = /^(?:\.|node_modules$|__pycache__$)/;
/** Other programs' .conf files lie among a recipe's sources. */
const METADATA = /\.(?:bb|bbappend|bbclass|inc)$|\/conf\/.*\.conf$/;
const MOST_WORDS = 5000;
const MOST_CLOSED_AGAIN = 50;
const LEAST_FOR_A_PASS = 50;
/** A pass tells words apart by this many bytes, which fit one integer. */
const HEAD = 4;
const FILTER_BITS = 16;

const corpora = new WeakMap<Workspace, Corpus>();

export function isMetadata(file: string): boolean {
  return METADATA.test(file);
}

/** Canonical and sorted. A cache of findings rests on this answer, and not on every file that was searched for it. */
export function filesMentioning(workspace: Workspace, word: string): string[] {
  const { tree } = workspace;
  const corpus = corpusOf(workspace);
  if (corpus.found.size > MOST_WORDS) corpus.found.clear();
  const closed = corpus.found.get(word) ?? search(corpus, word);
  corpus.found.set(word, closed);
  const open = [...corpus.open].filter((file) => bytesOf(tree.unrecorded, file).includes(word));
  const files = [...closed.filter((file) => !corpus.open.has(file)), ...open].sort();
  tree.recording?.words.add(word);
  for (const file of files) tree.recording?.reads.content.add(file);
  return files;
}

/** Looks for many words in one pass over the texts, so that `filesMentioning` has their answers at hand. */
export function prepareMentions(workspace: Workspace, words: Iterable<string>): void {
  const wanted = [...new Set(words)].filter((word) => Buffer.byteLength(word) >= HEAD).slice(0, MOST_WORDS);
  if (wanted.length < LEAST_FOR_A_PASS) return;
  const { text, files, ends, found } = corpusOf(workspace);
  const byHead = new Map<number, [bytes: Buffer, holders: string[]][]>();
  const filter = new Uint8Array(1 << FILTER_BITS);
  const slot = (head: number): number => Math.imul(head, 0x9e3779b1) >>> (32 - FILTER_BITS);
  if (found.size + wanted.length > MOST_WORDS) found.clear();
  for (const word of wanted) {
    const [bytes, holders] = [Buffer.from(word), [] as string[]];
    found.set(word, holders);
    append(byHead, bytes.readInt32BE(), [bytes, holders]);
    filter[slot(bytes.readInt32BE())] = 1;
  }
  for (let at = 0, head = 0, index = 0; at < text.length; at++) {
    head = (head << 8) | (text[at] as number);
    if (filter[slot(head)] === 0) continue;
    while ((ends[index] ?? Infinity) <= at) index++;
    for (const [bytes, holders] of byHead.get(head) ?? []) {
      let length = HEAD;
      while (length < bytes.length && bytes[length] === text[at + 1 - HEAD + length]) length++;
      if (length === bytes.length && holders.at(-1) !== files[index]) holders.push(files[index] ?? "");
    }
  }
}

function search({ text, files, ends }: Corpus, word: string): string[] {
  const found: string[] = [];
  let index = 0;
  for (let at = text.indexOf(word); at >= 0 && at < text.length; at = text.indexOf(word, ends[index])) {
    while ((ends[index] ?? Infinity) <= at) index++;
    found.push(files[index] ?? "");
  }
  return found;
}

function corpusOf(workspace: Workspace): Corpus {
  const { tree, layout } = workspace;
  const layers = [...workspace.build().configuration().layers, ...layout.layers];
  const state = JSON.stringify([tree.diskRevision, layers]);
  const known = corpora.get(workspace);
  if (known?.state === state && takesIn(known, tree.openFiles())) return known;

  const all = metadataBelow(tree.unrecorded, layers);
  // BBFILES may reach outside the layers.
  for (const path of workspace.build().recipeFiles().recipes) all.add(tree.unrecorded.canonical(path) ?? path);
  const open = new Set(tree.openFiles().filter((file) => all.delete(file)));
  const foreign = new Set(tree.openFiles().filter((file) => !open.has(file)));
  const files = [...all];
  const texts = files.flatMap((file) => [bytesOf(tree.unrecorded, file), Buffer.of(0)]);
  let end = 0;
  const ends = files.map((_, index) => (end += (texts[2 * index]?.length ?? 0) + 1));
  const corpus = { state, text: Buffer.concat(texts), files, ends, open, foreign, found: new Map<string, string[]>() };
  corpora.set(workspace, corpus);
  return corpus;
}

/** Opening a file need not have all others read again, unless it is a new one that has not been saved. */
function takesIn({ files, open, foreign }: Corpus, opened: readonly string[]): boolean {
  for (const file of opened) {
    if (open.has(file) || foreign.has(file)) continue;
    if (!files.includes(file)) return false;
    open.add(file);
  }
  return open.size <= opened.length + MOST_CLOSED_AGAIN;
}

function metadataBelow(files: Files, layers: readonly string[]): Set<string> {
  const found = new Set<string>();
  const queue = new Set(layers.flatMap((folder) => files.canonical(folder) ?? []));
  for (const folder of queue) {
    const names = files.list(folder) ?? [];
    // A build directory may lie inside a layer.
    const has = (name: string): boolean => files.kind(`${folder}/conf/${name}.conf`) !== undefined;
    if (names.includes("conf") && has("bblayers") && !has("layer")) continue;
    for (const name of names.filter((candidate) => !/\.(?:patch|diff)$/.test(candidate))) {
      const path = `${folder}/${name}`;
      const kind = files.kind(path);
      if (kind === "file" && isMetadata(path)) found.add(files.canonical(path) ?? path);
      // A link may lead anywhere, even to the root of the disk.
      else if (kind === "directory" && !NEVER_ENTERED.test(name) && files.canonical(path) === path) queue.add(path);
    }
  }
  return found;
}

function bytesOf(files: Files, file: string): Buffer {
  try {
    const bytes = files.bytes(file) ?? new Uint8Array();
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  } catch (error) {
    if (error instanceof UnreadableFile) return Buffer.alloc(0);
    throw error;
  }
}
