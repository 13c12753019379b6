/** Suggestions for the words of DEPENDS, RDEPENDS, IMAGE_INSTALL and their like. */
import { posix } from "node:path";
import { namespaceOf } from "../../analysis/dependency-words";
import type { Offer } from "../../graph/summary";
import type { EvaluatedFile } from "../../workspace/evaluation";
import { providersOf } from "../../workspace/index/providers";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

export function dependencySuggestions(
  { workspace, configuration, store }: EvaluatedFile,
  site: Site & { kind: "word" },
): Suggestion[] {
  const namespace = namespaceOf(site.name, site.flag);
  const catalogue = namespace && providersOf(workspace, configuration.multiconfig)?.providers.catalogue;
  if (!namespace || !catalogue || /[$(:]/.test(site.typed)) return [];
  // The classes add these prefixes themselves, and they would triple the list.
  const prefixes = [...store.words("MULTILIB_VARIANTS"), "nativesdk"].filter(
    (prefix) => site.typed === "" || !prefix.startsWith(site.typed.slice(0, prefix.length)),
  );
  return catalogue
    .names(namespace)
    .filter((name) => !prefixes.some((prefix) => name.startsWith(`${prefix}-`)))
    .map((label): Suggestion => {
      const detail = [...new Set(catalogue.offering(namespace, label).map(title))].join(", ");
      return { label, kind: "package", detail, rank: /-(?:dbg|dev|doc|src|staticdev|locale)$/.test(label) ? 2 : 1 };
    });
}

function title({ path }: Offer): string {
  return posix.basename(path, ".bb");
}
