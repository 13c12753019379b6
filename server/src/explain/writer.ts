/** What every part of an explanation is written with: the evaluation that it speaks of, its markup, and its links. */
import { posix } from "node:path";
import { lineOf, type Place } from "../datastore/model";
import { withExpandedKeys } from "../evaluate/configuration-values";
import { isWithin, toHostPath } from "../host/paths";
import type { Evaluation } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";
import { code, codeBlock, link, literal, visible } from "./markdown";

export interface WriterOptions {
  /** A hover is Markdown, and folds what is long. The others are plain text and fold nothing. */
  medium?: "hover" | "view" | "terminal";
  /** Finalise the other variants now, instead of showing only those that are ready. */
  allVariants?: boolean;
  /** The document's URI, given only by an editor that can open the full view. */
  viewOf?: string;
}

/** What an explanation is about, in words that outlast edits. Keys are as written, such as `FILES:${PN}:append`. */
export type Topic =
  /** `exact` is for a read of just this key; a write is explained through the variable that it affects. */
  | { kind: "variable"; key: string; exact: boolean }
  | { kind: "flag"; key: string; flag: string }
  | { kind: "expression"; text: string };

export interface TextLink {
  start: number;
  end: number;
  /** An index into the writer's files. */
  file: number;
  line: number;
}

export class Writer<Shown extends Evaluation = Evaluation> {
  /** The canonical paths that the links so far lead to. */
  readonly files: string[] = [];
  readonly evaluation: Shown;
  readonly workspace: Workspace;
  readonly brief: boolean;
  /** Whether a part of the value, or an item of a list, has been left out so far. */
  folded = false;

  constructor(
    evaluation: Shown,
    readonly options: WriterOptions,
  ) {
    this.evaluation = evaluation.variant ? evaluation : { ...evaluation, store: withExpandedKeys(evaluation.store) };
    this.workspace = evaluation.workspace;
    this.brief = (options.medium ?? "hover") === "hover";
  }

  text(text: string): string {
    return this.brief ? literal(text) : visible(text.replace(/\s+/g, " "));
  }

  /** In a hover, a text of more than `most` characters is cut. */
  code(text: string, most = 200): string {
    if (!this.brief) return text.trim() === "" ? `"${text.replace(/\s/g, " ")}"` : visible(text.replace(/\s/g, " "));
    return code(this.cut(text.length > most ? text.replace(/\s+/g, " ") : text, most));
  }

  block(text: string, language?: string): string {
    return this.brief ? codeBlock(text, language) : visible(text).replace(/^(?=.)/gm, "    ");
  }

  /** These three take markup. */
  strong(markup: string): string {
    return this.brief ? `**${markup}**` : markup;
  }

  aside(markup: string): string {
    return this.brief ? `*${markup}*` : markup;
  }

  struck(markup: string): string {
    return this.brief ? `~~${markup}~~` : markup;
  }

  /** A titled list; nothing where there are no items. A hover shows at most `most` of them. */
  list(title: string, items: readonly string[], most = Infinity): string | undefined {
    if (items.length === 0) return undefined;
    const shown = this.brief && items.length > most + 1 ? items.slice(0, most) : items;
    const rest = shown.length < items.length ? [this.more(items.length - shown.length)] : [];
    return [this.brief ? `**${title}**` : `${title}:`, ...[...shown, ...rest].map((item) => `- ${item}`)].join("\n");
  }

  more(count: number, what = ""): string {
    this.folded = true;
    return this.aside(`… ${count} more${what}`);
  }

  cut(text: string, most: number): string {
    if (!this.brief || text.length <= most) return text;
    const blank = text.lastIndexOf(" ", most);
    return `${text.slice(0, blank > most / 2 ? blank + 1 : most).replace(/[\ud800-\udbff]$/, "")}…`;
  }

  /** A `file:line` link. */
  place(place: Place): string {
    const name = this.options.medium === "terminal" ? toHostPath(place.file) : posix.basename(place.file);
    return this.link(`${name}:${lineOf(place)}`, place.file, lineOf(place));
  }

  /** A link that is named by the file's path. */
  path(file: string): string {
    return this.link(this.shortPath(file), file);
  }

  shortPath(path: string): string {
    const { root } = this.workspace;
    return isWithin(root, path) ? posix.relative(root, path) : path;
  }

  /** Only the protocol knows the editor's URI for a file, so a mark stands in, which no text of metadata can hold. */
  link(label: string, file: string, line = 1): string {
    if (this.options.medium === "terminal") return this.text(label);
    if (!this.files.includes(file)) this.files.push(file);
    const mark = `\0${this.files.indexOf(file)}#L${line}`;
    return this.brief ? link(label, mark) : `${mark} ${this.text(label)}\0`;
  }

  viewLink(topic: Topic): string | undefined {
    return this.commandLink("Full view", "showFullView", { topic });
  }

  /** Only where the editor has the command, so that no link is dead. It is also given the document's `uri`. */
  commandLink(label: string, command: string, argument: object): string | undefined {
    const { viewOf } = this.options;
    if (viewOf === undefined || !this.brief) return undefined;
    const parameters = encodeURIComponent(JSON.stringify([{ uri: viewOf, ...argument }]));
    return link(label, `command:bitbakeLens.${command}?${parameters}`);
  }
}

export function paragraphs(parts: readonly (string | undefined | false)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** Puts each file's URI in place of its mark in a hover. */
export function withUris(markdown: string, uris: readonly string[]): string {
  return markdown.replace(/\0(\d+)/g, (_, index: string) => uris[Number(index)] ?? "");
}

/** Takes the marks out of a view's text, and says where its links are. */
export function splitLinks(marked: string): { text: string; links: TextLink[] } {
  const links: TextLink[] = [];
  let removed = 0;
  const text = marked.replace(/\0(\d+)#L(\d+) ([^\0]*)\0/g, (whole, file, line, label: string, at: number) => {
    links.push({ start: at - removed, end: at - removed + label.length, file: Number(file), line: Number(line) });
    removed += whole.length - label.length;
    return label;
  });
  return { text, links };
}
