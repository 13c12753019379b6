/** An installed Python script imports a part of the standard library that its package does not depend on. */
import { posix } from "node:path";
import type { CheckedRecipe } from "../../checked-recipe";
import { runtimeNeeds } from "../../evidence/packages";
import { ownEntries } from "../../evidence/shell/image";
import { unpackedText } from "../../evidence/shell/local-files";
import { packageOf } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";
import { listed } from "../../wording";

/** By the end of a package's name, as the core layer lists them. */
type Manifest = Record<string, { files?: string[]; rdepends?: string[] } | undefined>;

const MANIFEST = "recipes-devtools/python/python3/python3-manifest.json";

export const missingModule: Rule = {
  code: "missing-module",
  severity: "warning",
  summary: "An installed Python script imports a standard module, and `RDEPENDS` has only other parts of Python.",
  explanation: `The core layer splits Python's standard library into packages such as \`python3-json\`, so \`python3-core\` alone ends in
a ModuleNotFoundError on the device. The layer's own list says which package has a module. Only scripts that come through
\`file://\` can be read, and a package that depends on anything else of Python's is left alone, since that may bring the module.`,
  unanimous: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const entry of checked.once(ownEntries)) {
      const text = (entry.from !== undefined && unpackedText(checked, entry.from)) || "";
      const owner = /^#!.*python3\s/.test(text) ? packageOf(checked, entry.path) : undefined;
      const manifest = owner === undefined || checked.incomplete ? undefined : checked.once(manifestOf);
      const present = owner !== undefined && manifest && partsOf(checked, owner, manifest);
      if (!manifest || !present) continue;
      const lacking = importsOf(text)
        .flatMap((module) => partWith(manifest, module) ?? [])
        .filter((part) => !present.has(part) && !told.has(`${owner} ${part}`) && told.add(`${owner} ${part}`))
        .map((part) => `python3-${part}`);
      if (lacking.length === 0) continue;
      yield {
        ...entry.site(),
        message: `${posix.basename(entry.path)} imports modules of ${listed(lacking)}, which nothing brings into the image with it. Add that to the RDEPENDS of ${owner}.`,
      };
    }
  },
};

/** Those at the top level, which always run. */
function importsOf(script: string): string[] {
  const lines =
    script.replace(/("""|''')[^]*?\1/g, "").match(/(?<=^import )[\w., ]+|(?<=^from )\w+(?=[\w.]* import )/gm) ?? [];
  return lines.flatMap((line) => line.split(",")).map((name) => name.trim().replace(/[. ].*/, ""));
}

function manifestOf({ workspace, recipe }: CheckedRecipe): Manifest | undefined {
  const { files } = workspace.tree;
  const path = recipe.configuration.layers
    .map((layer) => `${layer}/${MANIFEST}`)
    .find((one) => files.kind(one) === "file");
  const text = Buffer.from((path && files.bytes(path)) || []).toString();
  try {
    return JSON.parse(text.replace(/^\s*#.*/gm, "")) as Manifest;
  } catch {
    return undefined;
  }
}

function partWith(manifest: Manifest, module: string): string | undefined {
  const file = new RegExp(`^\\$\\{libdir\\}/python[^/]*/(?:lib-dynload/)?${module}(?:\\.py|\\.\\*\\.so|/?)$`);
  const parts = Object.keys(manifest).filter((part) => manifest[part]?.files?.some((path) => file.test(path)));
  return parts.length === 1 ? parts[0] : undefined;
}

/** Undefined where a package that is not in the list may bring any of them. */
function partsOf({ store }: CheckedRecipe, owner: string, manifest: Manifest): Set<string> | undefined {
  const needs = [...(runtimeNeeds(store, owner)?.slice(1) ?? []), ...store.words(`RRECOMMENDS:${owner}`)];
  const parts = new Set(needs.filter((name) => name.includes("py")).map((name) => name.replace(/^python3-/, "")));
  if (parts.size === 0 || [...parts].some((part) => !Object.hasOwn(manifest, part) || part === "modules"))
    return undefined;
  for (const part of parts) for (const other of manifest[part]?.rdepends ?? []) parts.add(other);
  return parts;
}
