/** Names each piece of Python after its text, so that compiled code and results can be shared wherever it stands. */
import { createHash } from "node:crypto";
import type { Place } from "../datastore/model";
import { BoundedMap } from "../host/bounded-map";

export interface Snippet {
  source: string;
  /** Its file name inside Python. */
  name: string;
  /** The same hash as a number, for the watchdog's shared memory. */
  number: number;
  /** Every identifier in it, of which some may name a `def`. */
  identifiers: readonly string[];
}

const ASKS_FOR_PLACE = /\binspect\b|\.co_filename\b/;
const snippets = new BoundedMap<string, Snippet>(8000);
const functions = new BoundedMap<string, Snippet>(2000);

export function snippetOf(source: string): Snippet {
  return snippets.get(source) ?? snippets.set(source, describe(source));
}

/** The body of an anonymous function or a handler, under a head of one line. */
export function functionSnippet(body: string, handler: boolean): Snippet {
  const head = handler ? "def function(e, d):\n" : "def function(d):\n";
  const known = functions.get(body);
  return known?.source.startsWith(head) ? known : functions.set(body, describe(head + body));
}

/** Code that may ask Python which file it stands in is tied to that file, and is compiled under its name. */
export function withPlace(code: string, place: Place | undefined): string {
  const line = place?.statement?.line;
  return place && line !== undefined && ASKS_FOR_PLACE.test(code)
    ? `${code}\n#<lens place> ${line} ${place.file}`
    : code;
}

function describe(source: string): Snippet {
  const digest = createHash("sha256").update(source).digest();
  return {
    source,
    name: `<lens ${digest.toString("hex", 0, 12)}>`,
    number: digest.readInt32LE() || 1,
    identifiers: [...new Set(source.match(/(?<![\w.])[A-Za-z_]\w*/g))],
  };
}
