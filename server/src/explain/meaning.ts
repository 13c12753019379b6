/** What a variable is for: its `[doc]` flag, and the text of a glossary where the checkout has one. */
import { glossaryEntry } from "../analysis/recipe/glossary";
import type { Datastore } from "../datastore/datastore";
import { paragraphs, type Writer } from "./writer";

/** A `[doc]` that starts with this many of the glossary's words was taken from it. */
const SAME_WORDS = 4;
const FIRST_SENTENCES = /^.{1,360}\.(?= [A-Z]|$)/;

export function meaningText(writer: Writer, store: Datastore, key: string): string | undefined {
  const [name = key] = key.split(":");
  const flag = store.attempt(() => store.getFlag(name, "doc", false)).value;
  const doc = typeof flag === "string" ? flag.trim() : "";
  const entry = glossaryEntry(writer.evaluation, name);
  if (!entry) return doc ? writer.text(writer.cut(doc, 300)) : undefined;

  const prose = withoutMarkup(entry.text);
  const [first = ""] = prose.split(/\n\s*\n/);
  // A sentence that leads to an example makes no sense without it.
  const whole = first.replace(/\s+/g, " ").replace(/(?<=\.) [^.]*:$/, "");
  const summary = writer.cut(FIRST_SENTENCES.exec(whole)?.[0] ?? whole, 500);
  const start = (text: string): string => text.split(/\W+/, SAME_WORDS).join().toLowerCase();
  const source = writer.link(entry.manual, entry.file, entry.line);
  return paragraphs([
    doc !== "" && start(doc) !== start(summary) && writer.text(writer.cut(doc, 300)),
    writer.options.medium === "view" ? `${source}:\n${writer.block(prose)}` : `${writer.text(summary)} — ${source}`,
  ]);
}

/** Turns reStructuredText's roles and literals into the words that they show. */
function withoutMarkup(text: string): string {
  return text
    .replace(/``([^]+?)``|(?::([\w:-]+):)?`([^`]+)`_{0,2}/g, (_, literal?: string, role?: string, content?: string) => {
      const [, label] = /^([^]+?)\s*<[^<>]*>$/.exec(content ?? "") ?? [];
      const target = role === "ref" ? content?.replace(/^ref-(?:classes|tasks)-|^.*:/s, "") : content;
      return literal ?? label ?? `${content?.startsWith("ref-tasks-") ? "do_" : ""}${target ?? ""}`;
    })
    .replace(/^( *)\.\. (\w)(\w*)::/gm, (_, indent: string, initial: string, rest: string) => {
      return `${indent}${initial.toUpperCase()}${rest}:`;
    })
    .replaceAll(" --- ", " — ")
    .replace(/ ::$|(?<=:):$/gm, "");
}
