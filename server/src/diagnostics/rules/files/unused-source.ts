/** A file of the layer is unpacked, and nothing takes it from there. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import type { SourceFile } from "../../../syntax/reader";
import type { CheckedRecipe } from "../../checked-recipe";
import { codeOf } from "../../evidence/names/file-names";
import { filesRead } from "../../evidence/names/readers";
import { listedWords } from "../../evidence/shell/shipping";
import { codeOfRecipe, findLocal, smallText, unpackedOf, type Unpacked } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

/** Patches are applied, and classes find these others by their endings. */
const FOUND_BY_ENDING = /\.(?:patch|diff|cfg|scc|dts[io]?)$|^(?:defconfig|run-ptest|LICEN[CS]E|COPYING|README)/i;
const PATCH = /^(?:From |Subject: |diff |Index: |--- )(?:[^]*\n--- |)\S.*\n\+\+\+ .*\n@@ /;
/** Code that takes files of the folder without naming each. */
const TAKES_MANY =
  /\$\{(?:UNPACKDIR|WORKDIR)\}"?(?:\/"?[\w.-]*(?:[*?[]|\$(?!\{(?:B?PN?|PV|BP)\}))|\/?\.?["']?(?:\s|$))|\$\{[SB]\}\/\.\.|getVar\(\s*['"](?:UNPACKDIR|WORKDIR|SRC_URI)['"]|src_patches|\$\{SRC_URI\}/m;

export const unusedSource: Rule = {
  code: "unused-source",
  severity: "warning",
  summary: "`SRC_URI` lists a file of the layer, and no task, variable or other file names it.",
  explanation: `\`SRC_URI\` only copies a file into the work folder. To get onto the device it must be installed in \`do_install\`. It is reported where the
file lies outside \`S\`, so that the build system cannot see it, and where no code takes files of that folder by a pattern or in a loop.
It is a warning where the same recipe or bbappend takes its other files by name, and otherwise information, since it may be unfinished.
So is one of several build configurations, of which another is taken. A patch whose name has another ending is never applied, and is always reported.`,
  unanimous: true,
  ofWholeRecipe: true,
  yieldsTo: "missing-file",
  *recipe(checked) {
    const suspects = listedWords(checked, /^SRC_URI$/).flatMap((word) => {
      const [, name] = /^file:\/\/([\w.+@-]+)$/.exec(word.source.text.slice(word.span.start, word.span.end)) ?? [];
      return name === undefined || FOUND_BY_ENDING.test(name) || isNamed(checked, name) ? [] : { ...word, name };
    });
    const unpacked = suspects.length > 0 ? checked.once(unpackedOf) : undefined;
    if (!unpacked || checked.incomplete) return;
    const takesAny = mayTakeUnnamed(checked, unpacked);
    for (const { source, span, name } of suspects) {
      const path = unpacked.paths.includes(name) ? findLocal(checked, name) : undefined;
      if (!path || checked.workspace.tree.files.kind(path) !== "file") continue;
      if (PATCH.test(smallText(checked, path) ?? "") && !isNamedByFile(checked, unpacked, name)) {
        const message = `${name} is a patch, but only names that end in .patch or .diff are applied. Rename it, or add ;apply=yes.`;
        yield { source, span, message };
        continue;
      }
      if (takesAny || isNamedByFile(checked, unpacked, name)) continue;
      const message = `No task takes ${name} from \${${unpacked.variable}}, so it gets into no package. Install it in do_install, or remove it here.`;
      const isPlain = takesOthers(checked, source, unpacked) && !isAlternative(checked, unpacked, name);
      yield { source, span, message, ...(!isPlain && { atMost: "information" }) };
    }
  },
};

function takesOthers({ definitions }: CheckedRecipe, source: SourceFile, { local }: Unpacked): boolean {
  return definitions.some(
    (one) =>
      one.source === source &&
      one.statement.kind === "function" &&
      local.some((name) => codeOf(one.statement).includes(`/${name}`)),
  );
}

/** As tool-mini.config is to a tool-full.config that is taken. */
function isAlternative(checked: CheckedRecipe, { local }: Unpacked, name: string): boolean {
  const family = (file: string): string => file.replace(/-[a-z\d]+(?=\.(?:config|defconfig)$)/, "-*");
  return local.some((other) => other !== name && family(other) === family(name) && isNamed(checked, other));
}

/** Also by its stem, to which code may add the ending, and through the recipe's name. */
function isNamed(checked: CheckedRecipe, name: string): boolean {
  const code = checked.once(ownCode);
  const stem = posix.basename(name, posix.extname(name));
  const spellings = [
    name,
    name.replaceAll(checked.store.text("BPN"), "${BPN}"),
    name.replaceAll(checked.store.text("BPN"), "${PN}"),
  ];
  if (
    spellings.some((spelling) => code.includes(spelling)) ||
    code.includes(`${stem}.$`) ||
    code.includes(`}${posix.extname(name) || "\0"}`)
  )
    return true;
  return checked
    .once(filesRead)
    .some(({ path, text }) => /\.(?:bbclass|conf)$|\/conf\//.test(path) && text.includes(name));
}

function ownCode(checked: CheckedRecipe): string {
  return codeOfRecipe(checked, (path) => !path.endsWith(".bbclass"));
}

/** The core layer's classes name what they take. A vendor's class may take any file. */
function mayTakeUnnamed(checked: CheckedRecipe, { folder }: Unpacked): boolean {
  const { store } = checked;
  if (["S", "B"].some((name) => store.text(name) && isWithin(posix.resolve("/", store.text(name)), folder)))
    return true;
  const core = `${store.text("COREBASE")}/meta/classes`;
  const code = codeOfRecipe(checked, (path) => !path.startsWith(core));
  return TAKES_MANY.test(code);
}

/** A patch or a Makefile of the layer may reach out of S. */
function isNamedByFile(checked: CheckedRecipe, { local }: Unpacked, name: string): boolean {
  return local.some((other) => {
    const path = other === name ? undefined : findLocal(checked, other);
    return (
      path !== undefined &&
      /\.(?:patch|diff|sh|c|h|cpp|mk|py)$|akefile$/.test(other) &&
      smallText(checked, path)?.includes(name)
    );
  });
}
