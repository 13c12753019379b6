/** A file is declared for one package, and goes into another. */
import type { Datastore } from "../../../datastore/datastore";
import type { CheckedRecipe } from "../../checked-recipe";
import { runtimeNeeds } from "../../evidence/packages";
import { listedWords, packageOf, patternsByPackage, type ListedWord } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";

interface Claim {
  owner: string;
  path: string;
  effect: string;
  /** It is enough that the file comes with a package that the owner depends on. */
  mayBorrow?: boolean;
}

export const wrongPackage: Rule = {
  code: "wrong-package",
  severity: "warning",
  summary:
    "`SYSTEMD_SERVICE`, `CONFFILES`, `ALTERNATIVE` or `MULTILIB_SCRIPTS` names a file that `FILES` puts into another package.",
  explanation: `Each of them acts only on the package that it names. The service is then enabled by a package that lacks it, an
upgrade overwrites the user's settings, or a link is made without the file that it leads to.`,
  example: {
    wrong: 'PACKAGES =+ "${PN}-server"\nFILES:${PN}-server = "/etc/x.conf"\nCONFFILES:${PN} = "/etc/x.conf"',
    right: 'PACKAGES =+ "${PN}-server"\nFILES:${PN}-server = "/etc/x.conf"\nCONFFILES:${PN}-server = "/etc/x.conf"',
  },
  unanimous: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const word of listedWords(checked, /^(?:SYSTEMD_SERVICE|CONFFILES|MULTILIB_SCRIPTS|ALTERNATIVE)$/)) {
      const claims = word.values.flatMap((value) => claimOf(checked, word, value) ?? []);
      for (const { owner, path, effect, mayBorrow } of claims) {
        const taker = packageOf(checked, path);
        const cause = `${word.definition.name} ${owner}`;
        if (taker === undefined || taker === owner || !checked.once(patternsByPackage).has(owner)) continue;
        if (told.has(cause) || checked.incomplete || !takesFirst(checked, word, taker, owner)) continue;
        if (mayBorrow && (runtimeNeeds(checked.store, owner)?.includes(taker) ?? true)) continue;
        told.add(cause);
        yield {
          source: word.source,
          span: word.span,
          message: `${path} goes into ${taker}, and not into ${owner}, so ${effect}. Name ${taker} here, or change FILES.`,
        };
      }
    }
  },
};

function claimOf({ store }: CheckedRecipe, word: ListedWord, value: string): Claim | undefined {
  const { owner = "", definition } = word;
  if (definition.name === "MULTILIB_SCRIPTS") {
    const [name = "", path] = value.split(":");
    return path === undefined ? undefined : { owner: name, path, effect: "the link to it is in the wrong package" };
  }
  if (!store.words(`${definition.name}:${owner}`).includes(value)) return undefined;
  if (definition.name === "ALTERNATIVE") return alternativeOf(store, owner, value);
  if (definition.name === "CONFFILES")
    return value.includes("*") ? undefined : { owner, path: value, effect: "an upgrade overwrites the user's changes" };
  const path = `${store.text("systemd_system_unitdir")}/${value}`;
  return { owner, path, effect: `${owner} enables a service that may not be installed` };
}

/** The class renames a file that stands where its link will be, and changes the FILES of its own package to suit. */
function alternativeOf(store: Datastore, owner: string, name: string): Claim | undefined {
  const link = store.text("ALTERNATIVE_LINK_NAME", name) || `${store.text("bindir")}/${name}`;
  const keys = [`ALTERNATIVE_TARGET_${owner}`, "ALTERNATIVE_TARGET"];
  const target =
    [...keys.map((key) => store.text(key, name)), ...keys.map((key) => store.text(key))].find(Boolean) ?? link;
  // A manual page in the main package is the rule idle-entry's.
  if (!store.inherits("update-alternatives") || !target.startsWith("/") || link.includes("/man/")) return undefined;
  if (store.words(`FILES:${owner}`).includes(link)) return undefined;
  const path = target === link ? `${link}.${store.text("BPN")}` : target;
  return {
    owner,
    path,
    effect: `${owner} makes a link to a file that may not be installed`,
    mayBorrow: target !== link,
  };
}

/** The class systemd adds a service to the FILES of its package, which has it unless the other comes earlier. */
function takesFirst(checked: CheckedRecipe, { definition }: ListedWord, taker: string, owner: string): boolean {
  const order = [...checked.once(patternsByPackage).keys()];
  return definition.name !== "SYSTEMD_SERVICE" || order.indexOf(taker) < order.indexOf(owner);
}
