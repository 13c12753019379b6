/** Whether the build would use a variant: it may be skipped, or another version of its recipe may be preferred. */
import { posix } from "node:path";
import type { Variant } from "../evaluate/recipe";
import { Catalogue } from "../graph/catalogue";
import { Providers } from "../graph/providers";
import { offerOf } from "../graph/summary";
import type { Build } from "./build";
import { recipeNameOf } from "./recipe-files";

export interface Standing {
  /** `only`: there is no other version to prefer. `unknown`: it is not in the build, or Python is off. */
  kind: "built" | "only" | "not preferred" | "skipped" | "unknown";
  /** A sentence; "" where there is nothing to say. */
  reason: string;
}

/** Evaluates the recipe's other versions, and nothing else. */
export function standingOf(build: Build, variant: Variant): Standing {
  if (variant.skip) return { kind: "skipped", reason: `BitBake skips it: ${variant.skip.reason}` };
  const { recipe } = variant;
  const versions = versionsOf(build, recipe.path);
  if (!versions.includes(recipe.path)) return { kind: "unknown", reason: "" };
  if (versions.length === 1) return { kind: "only", reason: "" };
  const rivals = versions.flatMap(
    (path) => build.recipe(path, recipe.configuration.multiconfig).variant(variant.name) ?? [],
  );
  if (rivals.some(({ store }) => store.read("PN").unknown)) return { kind: "unknown", reason: "" };
  const own = offerOf(variant);
  const offers = rivals.map(offerOf).filter(({ name, skipped }) => name === own.name && skipped === undefined);
  const providers = new Providers(new Catalogue(offers), recipe.configuration.store);
  const { ranked, decidedBy, refusal } = providers.choose("build", own.name);
  const [chosen] = ranked;
  const because = decidedBy.length > 0 ? `, because of ${decidedBy.join(" and ")}` : "";
  if (!chosen) return { kind: "not preferred", reason: `No version can be built: ${refusal ?? "none is offered"}` };
  if (chosen.path === recipe.path) return { kind: "built", reason: `This is the version that is built${because}` };
  const name = posix.basename(chosen.path);
  const other = name === posix.basename(recipe.path) ? posix.normalize(chosen.path) : name;
  return { kind: "not preferred", reason: `The build uses ${other} instead${because}` };
}

/** The build's recipes whose files have the same name, but for the version. */
export function versionsOf(build: Build, path: string): string[] {
  const stem = `/${recipeNameOf(path)}`;
  return build.recipeFiles().recipes.filter((other) => {
    const at = other.lastIndexOf("/");
    return other.startsWith(`${stem}_`, at) || (other.startsWith(stem, at) && other.slice(at) === `${stem}.bb`);
  });
}
