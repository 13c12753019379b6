/** A library folder that moves where it should not, or stays where it should move. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { Variant } from "../../../evaluate/recipe";
import { isClass, type CheckedRecipe } from "../../checked-recipe";
import { appliesIn, search, shownIn, type Hit } from "../../evidence/paths-in-text";
import type { Report, Rule } from "../../rule";
import { namesOf, replacement } from "../../wording";

/** Programs look for these in lib/ on every architecture. The metadata has a variable for only some of them. */
const FIXED_FOLDERS =
  "udev firmware modprobe.d modules-load.d tmpfiles.d sysusers.d sysctl.d binfmt.d environment.d systemd os-release".split(
    " ",
  );
const LIBRARY = /^\/(?:lib[^/]*\.(?:so|a)\b|\*\.(?:so|a)\b|pkgconfig\b)|^\/[^/]*\$\{SOLIBS/;
/** Debian keeps each architecture's libraries in a folder of /usr/lib, and so do the binaries that are built for it. */
const MULTIARCH = /-linux-(?:gnu|musl)|MULTIARCH|TRIPLE/i;
const DIRECTORIES = /\$\{(base_)?libdir\}(?=\/)|(?:\/usr|\$\{(?:exec_)?prefix\})\/lib(?![\w*.$-])/g;

const fixedByConfiguration = new WeakMap<Datastore, Set<string>>();

export const multilibLibdir: Rule = {
  code: "multilib-libdir",
  severity: "warning",
  summary: "A literal `/usr/lib` where `${libdir}` is meant, or `${libdir}` for a folder that never moves.",
  explanation: `With multilib, \`\${libdir}\` is \`/usr/lib64\` in the 64-bit variant. A literal \`/usr/lib\` in \`FILES\`, in a
library option or as the target of an install then misses it. The reverse holds for systemd's, udev's and the kernel's
folders, which stay in \`\${nonarch_libdir}\` or \`\${nonarch_base_libdir}\`. Lines that move or remove files are left alone.
A literal \`\${WORKDIR}/recipe-sysroot\` misses the variant's own in the same way, and \`\${BASELIB}\`, unlike
\`\${baselib}\`, does not follow the variant's tune. Nor does a literal \`lib64\`.`,
  example: { wrong: 'FILES:${PN} += "/usr/lib/x/*.so"', right: 'FILES:${PN} += "${libdir}/x/*.so"' },
  *recipe(checked) {
    yield* fixedSysroot(checked);
    yield* fixedBase(checked);
    yield* fixedWidth(checked);
    const told = new Set<string>();
    // One folder that goes wrong on several lines is one mistake.
    const once = function* (reports: Iterable<Report>, folder: string): Generator<Report> {
      for (const report of reports) {
        yield told.has(folder) ? { ...report, atMost: "information" } : report;
        told.add(folder);
      }
    };
    for (const hit of search(checked, DIRECTORIES)) {
      if (!/^(?:\$\{D\}\/?)?$/.test(hit.before) || !namesTarget(hit)) continue;
      const [, folder = ""] = hit.after.split("/");
      // Debuggers look for symbols in /usr/lib/debug on every architecture.
      if (MULTIARCH.test(folder) || folder === "debug") continue;
      const kernel = hit.match[1] !== undefined && folder === "modules";
      const fixed = kernel || fixedFolders(checked.recipe.configuration.store).has(folder);
      if (hit.match[0].endsWith("libdir}")) {
        if (fixed && !/\.so|\/lib[^/]*$/.test(hit.after)) yield* once(shouldStay(checked, hit, folder), folder);
      } else if (!fixed && (hit.match[0] === "/usr/lib" || LIBRARY.test(hit.after)))
        yield* once(shouldMove(checked, hit), "");
    }
  },
};

function* fixedBase(checked: CheckedRecipe): Generator<Report> {
  for (const { source, span } of search(checked, /(?<=\$\{)BASELIB(?=\})/g)) {
    if (isClass(source)) continue;
    const variants = [checked.base, ...checked.multilibs()];
    const variant = variants.find(({ store }) => store.text("BASELIB") !== store.text("baselib"));
    if (!variant) return;
    const [fixed, real] = ["BASELIB", "baselib"].map((name) => variant.store.text(name));
    const message = `With multilib this is ${fixed}, while the libraries are in ${real}. Write \${baselib}.`;
    yield { source, span, message, variants: [variant], fixes: [{ ...replacement(span, "baselib"), guess: true }] };
  }
}

/** The build system is told that libraries go to lib64, whatever the tune. */
function* fixedWidth(checked: CheckedRecipe): Generator<Report> {
  for (const hit of search(checked, /(?<=LIB\w*=)lib64\b(?!\/)/gi)) {
    const { source, span, name, statement } = hit;
    if (!name.startsWith("EXTRA_OE") || statement.kind !== "assignment" || statement.key.text !== name) continue;
    const variant = checked.variants.find(({ store, skip }) => !skip && store.text("baselib") === "lib");
    if (!variant || statement.value.text.includes("${@")) continue;
    const message = `In ${namesOf([variant])} libraries go to lib, but this stays lib64. Write \${baselib}.`;
    yield { source, span, message, fixes: [{ ...replacement(span, "${baselib}"), guess: true }] };
  }
}

function* fixedSysroot(checked: CheckedRecipe): Generator<Report> {
  for (const hit of search(checked, /\$\{WORKDIR\}\/recipe-sysroot(?![\w$*-])/g)) {
    // A class may be what chooses the folder, or reach into that of the SDK.
    if (isClass(hit.source)) continue;
    const folderOf = ({ store }: Variant): string => posix.basename(store.text("RECIPE_SYSROOT"));
    const variant = checked.multilibs().find((one) => /^.+-recipe-sysroot$/.test(folderOf(one)) && appliesIn(one, hit));
    if (!variant) continue;
    yield {
      source: hit.source,
      span: hit.span,
      message: `In ${namesOf([variant])} the sysroot is ${folderOf(variant)}, so this misses it. Write \${RECIPE_SYSROOT}.`,
      variants: [variant],
      fixes: [replacement(hit.span, "${RECIPE_SYSROOT}")],
    };
  }
}

/** Whether the path says where something is put, as against mending where a build has put it. */
function namesTarget({ name, statement, lead, before, after }: Hit): boolean {
  if (statement.kind === "function") {
    const mends = /\b(?:mv|rm|rmdir)\s[^\n]*\$\{D\}\/?\/usr\/lib\b/.test(statement.body.text);
    const edits = /^\s*sed\s/.test(lead) && LIBRARY.test(after);
    return before !== "" && !mends && (edits || /^\s*(?:install|cp|mkdir|ln)\s/.test(lead));
  }
  return name === "FILES" || /(?:dir|path)\w*=['"]?$/i.test(lead) || (/DIR$/i.test(name) && lead === "");
}

function* shouldMove(checked: CheckedRecipe, hit: Hit): Generator<Report> {
  const { source, span, after } = hit;
  // One that chooses its own prefix has its own layout below that.
  if (checked.assignments.some(({ name }) => name === "prefix" || name === "exec_prefix")) return;
  // A recipe that lists both has thought about it.
  if (after !== "" && source.text.includes(`\${libdir}${after}`) && hit.statement.kind === "assignment") return;
  const [variant, evidence] = movedIn(checked, hit) ?? [];
  if (!variant || !evidence) return;
  yield {
    source,
    span,
    message: `In ${namesOf([variant])} libraries go to ${variant.store.text("libdir")}, but this stays ${shownIn(variant, hit.match[0]) ?? ""}. Use \${libdir}, or \${nonarch_libdir} if it must not move.`,
    variants: [evidence],
    fixes: ["${libdir}", "${nonarch_libdir}"].map((text) => ({ ...replacement(span, text), guess: true })),
  };
}

function* shouldStay(checked: CheckedRecipe, hit: Hit, folder: string): Generator<Report> {
  const { source, span, match, after, statement } = hit;
  const better = `\${nonarch_${match[1] ?? ""}libdir}`;
  if (source.text.slice(statement.start, statement.end).includes(better + after)) return;
  // Where one of its classes looks for the files in that very place, the recipe has no choice.
  const classes = [...checked.recipe.files()].filter((path) => path.endsWith(".bbclass"));
  if (classes.some((path) => checked.workspace.source(path).text.includes(`${match[0]}/${folder}/`))) return;
  const [variant, evidence] = movedIn(checked, hit) ?? [];
  const result = variant && shownIn(variant, match[0] + after);
  if (!variant || !evidence || result === undefined) return;
  yield {
    source,
    span,
    message: `In ${namesOf([variant])} this becomes ${result}, but ${folder} is looked for under lib on every architecture. Use ${better}.`,
    variants: [evidence],
    // The build may itself install there, and then it must be told too.
    fixes: [{ ...replacement(span, better), guess: true }],
  };
}

/** A variant whose libdir is not lib/, and the variant that the finding rests on. In the trial, it is lib32's sibling. */
function movedIn(checked: CheckedRecipe, hit: Hit): [Variant, Variant] | undefined {
  const moved = (variant: Variant): boolean => {
    const [libdir, fixed] = [variant.store.read("libdir"), variant.store.read("nonarch_libdir")];
    return (
      !libdir.unknown &&
      fixed.value !== null &&
      libdir.value !== fixed.value &&
      /\/lib\w+$/.test(variant.store.text("libdir")) &&
      appliesIn(variant, hit)
    );
  };
  const real = checked.variants.find(moved);
  if (real) return [real, real];
  const trial = checked.multilibs().find((variant) => checked.isTrial(variant) && moved(variant.recipe.base()));
  return trial && [trial.recipe.base(), trial];
}

function fixedFolders(store: Datastore): Set<string> {
  let folders = fixedByConfiguration.get(store);
  if (folders) return folders;
  const named = store.table.ownKeys().flatMap((key) => {
    const value = key.endsWith("dir") ? store.getAssigned(key) : null;
    return (typeof value === "string" && /^\$\{nonarch_(?:base_)?libdir\}\/([\w.-]+)/.exec(value)?.[1]) || [];
  });
  fixedByConfiguration.set(store, (folders = new Set([...FIXED_FOLDERS, ...named])));
  return folders;
}
