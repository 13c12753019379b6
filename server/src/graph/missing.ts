/** Says why nothing provides a name, and what may have been meant. */
import { distance } from "fastest-levenshtein";
import type { Namespace } from "./catalogue";
import type { Providers } from "./providers";
import type { Offer } from "./summary";

export function explainMissing(providers: Providers, namespace: Namespace, name: string): string {
  const { catalogue } = providers;
  const start = `Nothing provides ${namespace === "build" ? "" : "the package "}${name}`;
  if (catalogue.offering(namespace, name).length > 0)
    return `${start}: ${providers.choose(namespace, name).refusal ?? "no version can be chosen"}.`;
  const skipped = catalogue.offering(namespace, name, true)[0] ?? skippedFavourite(providers, namespace, name);
  if (skipped) {
    return `${start}. The recipe ${skipped.name} would, but is skipped: ${skipped.skipped?.trim().replace(/\.$/, "")}.`;
  }
  const [other] = catalogue.offering(namespace === "build" ? "runtime" : "build", name);
  if (other && namespace === "build") return `${start} at build time. It is a package of the recipe ${other.name}.`;
  if (other) return `${start}. It is a build-time name of ${other.name}, which has no package of that name.`;
  const meant = meantFor(providers, namespace, name);
  return `${start}.${meant === undefined ? "" : ` Did you mean ${meant}?`}`;
}

/** The preferred provider, if it is skipped. It may then not list the name, as mesa has no EGL without opengl. */
export function skippedFavourite(providers: Providers, namespace: Namespace, name: string): Offer | undefined {
  const recipe = namespace === "build" ? providers.setting(`PREFERRED_PROVIDER_${name}`) : "";
  if (!recipe || providers.catalogue.offering("build", recipe).length > 0) return undefined;
  return providers.catalogue.offering("build", recipe, true)[0];
}

/** What to write in place of a name that nothing offers, if the layers suggest something. */
export function meantFor({ catalogue }: Providers, namespace: Namespace, name: string): string | undefined {
  if (namespace === "runtime") {
    const [recipe] = catalogue.offering("build", name);
    return recipe ? recipe.packages.find((one) => one === recipe.name) : nearName(name, catalogue.names(namespace));
  }
  const maker = (wanted: string): string | undefined =>
    catalogue.offering("runtime", wanted).find(({ packages }) => packages.includes(wanted))?.name;
  // Desktop distributions name a library's headers libssl-dev or zlib-devel.
  const library = name.replace(/-dev(?:el)?$/, "");
  const spellings = [
    library,
    `lib${library}`,
    library.replace(/^lib/, ""),
    library.toLowerCase(),
    `virtual/${library}`,
  ];
  return (
    maker(name) ??
    spellings.find((spelling) => catalogue.offering("build", spelling).length > 0) ??
    maker(library) ??
    nearName(name, catalogue.names(namespace))
  );
}

/** Among thousands of names, a short one is two steps from some other by chance: gtest from xtst. */
function nearName(name: string, known: readonly string[]): string | undefined {
  const near = name.length > 3 ? nearest(name, known) : undefined;
  // What many names share, as in liburi-perl and libdbi-perl, makes no two alike.
  const own = name.replace(/^(?:lib|python3?-)|-(?:perl|tools|utils|native|dev|dbg|doc|staticdev|ptest)$/g, "");
  return near !== undefined && (own.length > 8 || distance(name, near) === 1 || isSlipOf(name, near))
    ? near
    : undefined;
}

/** Whether a name is more likely a slip for `other` than a recipe of its own: libssh and libssl are both real. */
export function isSlipOf(name: string, other: string): boolean {
  if (Math.abs(name.length - other.length) > 1 || name === other) return false;
  const plain = (text: string): string => text.toLowerCase().replaceAll("_", "-");
  if (plain(name) === plain(other)) return true;
  const steps = distance(name, other);
  if (steps > 2 || name.replace(/[\d.+]/g, "") === other.replace(/[\d.+]/g, "")) return false;
  const own = other.replace(/^(?:virtual\/|python3?-|lib)+|-native$/g, "");
  const at = name.split("").findIndex((letter, index) => letter !== other[index]);
  const swapped = name === `${other.slice(0, at)}${other[at + 1] ?? ""}${other[at] ?? ""}${other.slice(at + 2)}`;
  const isDropped = name.length < other.length && other.length >= 7;
  return swapped ? own.length >= 4 : steps === 1 && own.length >= (isDropped ? 4 : 6);
}

/** "" where nothing is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const near = nearest(name, known);
  return near === undefined ? "" : ` Did you mean ${near}?`;
}

export function nearest(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = name.length < 5 ? 1 : 2;
  for (const candidate of known) {
    const steps = Math.abs(candidate.length - name.length) > limit ? Infinity : distance(name, candidate);
    if (steps <= limit) [best, limit] = [candidate, steps - 1];
  }
  return best;
}
