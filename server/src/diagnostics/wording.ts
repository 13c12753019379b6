/** The pieces that messages and fixes are made of. */
import { distance } from "fastest-levenshtein";
import { locationOfPlace } from "../analysis/locations";
import type { Place } from "../datastore/model";
import type { Variant } from "../evaluate/recipe";
import type { Span } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";
import type { Related, Repair } from "./rule";

const MOST_CHARACTERS = 100;

/** "a", "a and b", "a, b and c"; past `most`, the rest are counted. */
export function listed(names: readonly string[], most = 5): string {
  const all = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return all.length > 1 ? `${all.slice(0, -1).join(", ")} and ${all.at(-1) ?? ""}` : all.join("");
}

export function namesOf(variants: readonly Variant[]): string {
  return listed(
    variants.map(({ store, name }) => (store.read("PN").unknown ? name || "this recipe" : store.text("PN"))),
  );
}

export function quoted(value: string): string {
  const flat = value.trim().replace(/\s+/g, " ");
  return `"${flat.length > MOST_CHARACTERS ? `${flat.slice(0, MOST_CHARACTERS)}…` : flat}"`;
}

export function relatedAt(workspace: Workspace, place: Place | undefined, message: string): Related[] {
  return place ? [{ ...locationOfPlace(workspace, place), message }] : [];
}

export function replacement({ start, end }: Span, text: string, title = `Change to ${text}`): Repair {
  return { title, edits: [{ start, end, text }] };
}

/** The candidate that is fewest slips of the hand away, if that is at most `most`. Case is no slip; a swap is one. */
export function nearest(word: string, candidates: Iterable<string>, most: number): string | undefined {
  const letters = (text: string): string => text.toLowerCase().split("").sort().join("");
  let best: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > most) continue;
    let slips = distance(word.toLowerCase(), candidate.toLowerCase());
    if (slips === 2 && letters(word) === letters(candidate)) slips = 1;
    if (slips <= most) [best, most] = [candidate, slips - 1];
  }
  return best;
}
