/** Tells a slip of the hand from a name that is merely alike. */
import { nearest } from "../../wording";

/** The candidate that `name` is probably a slip for. */
export function slipFor(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length < 5) return undefined;
  const most = name.length > 9 ? 2 : 1;
  const alike = [];
  for (const candidate of candidates)
    if (Math.abs(candidate.length - name.length) <= most && candidate !== name) alike.push(candidate);
  // The wrong letter is doubled, as in SUMARRY.
  const single = (text: string): string => text.replace(/([A-Za-z])\1/g, "$1");
  const doubled = (other: string): boolean =>
    name.length > 6 && other.length === name.length && other[0] === name[0] && single(other) === single(name);
  const shuffled = (other: string): boolean => other.length === name.length && isShuffled(name, other);
  const slips = alike.filter((other) => nearest(name, [other], most) !== undefined && isSlip(name, other));
  const slip = nearest(name, slips, most);
  if (slip === undefined) return alike.find(doubled) ?? (name.includes("_") ? alike.find(shuffled) : undefined);
  // Of two that are as near, the one that keeps the first word is meant.
  const head = /^[^_]+_/.exec(name)?.[0] ?? "";
  if (slip.startsWith(head) || nearest(name, [slip], 1) !== undefined) return slip;
  const withHead = alike.filter((other) => other.startsWith(head));
  return nearest(name, withHead, most) ?? slip;
}

/** Names in a family differ by a number or a short word, as `BUILD_CC` and `BUILD_LD` do. */
function isSlip(name: string, other: string): boolean {
  const squeezed = (text: string): string => text.replace(/[_-]/g, "").toLowerCase();
  if (squeezed(name.replace(/URL$/, "URI")) === squeezed(other) || squeezed(name) === squeezed(other)) return true;
  // One small letter among capitals.
  if (/^[A-Z_]+[a-z][A-Z_]*$/.test(name) && new RegExp(`^${name.replace(/[a-z]/, "[A-Z]")}$`).test(other)) return true;
  if (name.replace(/\D/g, "") !== other.replace(/\D/g, "")) return false;
  const [ours, theirs] = [name.split(/[_-]/), other.split(/[_-]/)];
  const own = ours.filter((word) => !theirs.includes(word)).join("");
  const their = theirs.filter((word) => !ours.includes(word)).join("");
  const shorter = Math.min(own.length, their.length);
  if (/\d/.test(own) && own.length === their.length && lettersOf(own) !== lettersOf(their)) return false;
  // Another first letter makes another word, as in ROOTPART and BOOTPART.
  if (shorter < 3 || own.slice(1) === their.slice(1)) return false;
  if (shorter === 3 && own.length === their.length) return lettersOf(own) === lettersOf(their);
  // Two letters replaced make another word, as in SUBMACHINE and SDKMACHINE; two left out, added or moved do not.
  const isReplaced = own.length === their.length && differsSideBySide(own, their);
  const most = (shorter > 7 && own[0] === their[0] && !isReplaced) || Math.abs(own.length - their.length) === 2 ? 2 : 1;
  return nearest(own, [their], most) !== undefined;
}

/** The same words in another order, or a piece that has moved, as in `OE_EXTRACONF`. */
function isShuffled(name: string, other: string): boolean {
  const words = (text: string): string => text.split("_").sort().join("_");
  if (words(name) === words(other)) return true;
  return name.length > 10 && !/\d/.test(name) && lettersOf(name) === lettersOf(other);
}

/** Whether, where two texts first differ, they have neither of two letters in common. */
function differsSideBySide(one: string, other: string): boolean {
  const at = one.split("").findIndex((letter, index) => letter !== other[index]);
  return one
    .slice(at, at + 2)
    .split("")
    .every((letter) => !other.slice(at, at + 2).includes(letter));
}

export function lettersOf(text: string): string {
  return text.split("").sort().join("");
}

/** The machines of a family differ by a letter beside a number, or by a short ending, as imx6ul and imx6ull do. */
export function areSiblings(one: string, other: string): boolean {
  const letters = (text: string): string => lettersOf(text.replace(/[_-]/g, "").toLowerCase());
  if (letters(one) === letters(other)) return false;
  // A slip inside a long word, as in cortexta53, leaves the letter before the number alone.
  const rest = (text: string): string | undefined => /^[a-z]{6,}([a-z]\d.*)/.exec(text)?.[1];
  if (rest(one) !== undefined && rest(one) === rest(other)) return false;
  const [ours, theirs] = [one.split("-"), other.split("-")];
  const own = ours.filter((word) => !theirs.includes(word)).join("");
  const extended = one.length - other.length === 2 && one.startsWith(other);
  return extended || own.length < 4 || (/\d/.test(own) && !/^(?:qemu|aar|powe)/.test(own));
}
