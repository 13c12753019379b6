/** A library, or a link to one, lands in a package where QA refuses it. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { ownEntries, type Entry } from "../../evidence/shell/image";
import { packageOf } from "../../evidence/shell/shipping";
import { gravityOf } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const misplacedLibrary: Rule = {
  code: "misplaced-library",
  severity: "warning",
  summary: "`do_install` installs a library that the wrong kind of package takes.",
  explanation: `A name without a version, \`libx.so\`, is usually a link for the linker, so it goes to -dev. A real library there is
missing from images, and fails the QA test \`dev-elf\`. Such a link in another package fails \`dev-so\`, and a \`libx.a\`
outside -staticdev fails \`staticdev\`.`,
  *recipe(checked) {
    const told = new Set<string>();
    for (const entry of checked.once(ownEntries)) {
      const owner = isLibrary(entry) ? packageOf(checked, entry.path) : undefined;
      const [test, words] = (owner === undefined ? undefined : flawOf(entry, owner)) ?? [];
      if (test === undefined || told.has(test) || !gravityOf(checked, test, owner)) continue;
      if (checked.incomplete || checked.base.skip) return;
      told.add(test);
      yield { ...entry.site(), message: `${posix.basename(entry.path).replaceAll(UNKNOWN, "*")} ${words ?? ""}` };
    }
  },
};

/** QA takes any link whose name ends in .so for one of a library. */
function isLibrary({ path, run }: Entry): boolean {
  return /\/lib[^/]*\.(?:so|a)$/.test(path) || (run.name === "ln" && path.endsWith(".so"));
}

function flawOf({ path, from, run }: Entry, owner: string): [test: string, words: string] | undefined {
  if (/^nativesdk-|-(?:ptest|dbg|pic)$/.test(owner)) return undefined;
  const refused = (test: string, what: string, advice: string): [string, string] => [
    test,
    `is ${what}, but ${owner} takes it, and the QA test ${test} refuses that. ${advice}`,
  ];
  if (path.endsWith(".a")) {
    const fine = owner.endsWith("-staticdev") || path.endsWith("_nonshared.a");
    return fine
      ? undefined
      : refused("staticdev", "a static library", "Add it to the FILES of the -staticdev package.");
  }
  if (owner.endsWith("-dev")) {
    const isReal = run.name === "install" && from?.includes(".so");
    return isReal ? refused("dev-elf", "a real library", 'Set SOLIBS = ".so" and FILES_SOLIBSDEV = "".') : undefined;
  }
  if (run.name !== "ln" || !fileCommandOf(run)?.options.has("s")) return undefined;
  const advice = "Leave it to the -dev package, or add dev-so to INSANE_SKIP if programs load it by this name.";
  return refused("dev-so", "a link for the linker", advice);
}
