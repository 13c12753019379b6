/** `${PN}` or `${P}` where a variant's prefix or suffix does harm. */
import { escaped } from "../../../analysis/texts";
import { wordsOf } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { appliesIn, search, shownIn, type Hit } from "../../evidence/paths-in-text";
import type { Repair, Rule } from "../../rule";
import { namesOf, replacement } from "../../wording";

/** `source` must match something upstream, in any variant. `installed` matters only where packages are made. */
type Use = "source" | "derived" | "installed";

const UPSTREAM =
  /^(?:SRC_URI|S|HOMEPAGE|LIC_FILES_CHKSUM|FILES(?:EXTRA)?PATHS?|CVE_PRODUCT|UPSTREAM_\w+|PYPI_\w+|\w+_URI)$/;
const PACKAGE_NAMES = /^(?:PACKAGES|PACKAGE_BEFORE_PN|\w+_PACKAGES|DEPENDS|R(?:DEPENDS|RECOMMENDS|SUGGESTS))$/;
const INSTALLED_NAMES = /^(?:(?:USERADD|GROUPADD|GROUPMEMS)_PARAM|INITSCRIPT_NAME|SYSTEMD_SERVICE|ALTERNATIVE)$/;
const BUILD_OPTIONS = /^(?:EXTRA_OE\w+|PACKAGECONFIG_CONFARGS|CONFIGUREOPTS)$/;
/** Prose, patterns over package names, and what is for the native variant alone. */
const HARMLESS =
  /^(?:SUMMARY|DESCRIPTION|PACKAGES_DYNAMIC|R(?:PROVIDES|CONFLICTS|REPLACES)|PROVIDES|SSTATE_\w+)$|NATIVE/;
/** All variants write into these, so there the prefix is what keeps them apart. */
const SHARED_FOLDER =
  /\$\{(?:SYSROOT_DESTDIR|STAGING_DIR|PKGD\w*|\w*DEPLOY\w*|TMPDIR|TOPDIR|T|LOG_DIR|SSTATE_\w+|DL_DIR)\}/;

export const multilibPn: Rule = {
  code: "multilib-pn",
  severity: "warning",
  summary: "`${PN}` or `${P}` stands where a variant's prefix or suffix does harm.",
  explanation: `In a variant, PN is \`lib32-x\` or \`x-native\`. That is right for package names, and wrong in URLs, source
and install paths, file and user names, configure options, and derived names such as \`lib\${PN}\`. Shell functions are
checked too. A path that the recipe makes up itself, and names the same way throughout, is left alone. So are
folders that all variants share, and \`:=\`. The fix uses \`\${BPN}\` or \`\${BP}\`.`,
  example: {
    wrong: 'SRC_URI = "https://example.com/${P}.tar.gz"',
    right: 'SRC_URI = "https://example.com/${BP}.tar.gz"',
  },
  *recipe(checked) {
    const { base, store } = checked;
    const told = new Set<string>();
    for (const hit of checked.once(usesOfName)) {
      const use = useOf(checked, hit);
      if (!use || store.text("PN") !== store.text("BPN")) continue;
      if (use === "installed" && isNamedAlike(checked, hit)) continue;
      const word = hit.before + hit.match[0] + hit.after;
      const differs = (variant: Variant): boolean =>
        variant.store.text("PN") !== base.store.text("PN") &&
        appliesIn(variant, hit) &&
        (variant.name !== "native" || use === "source" || hit.name === "DEPENDS");
      const real = checked.variants.filter(differs);
      const variants = real.length > 0 ? real : checked.multilibs().filter(differs);
      const shown = variants.find(({ name }) => name.startsWith("multilib")) ?? variants[0];
      const result = shown && shownIn(shown, word);
      if (!shown || result === undefined) continue;
      const better = `\${B${hit.match[1] ?? ""}}`;
      // One name that goes wrong on several lines is one mistake.
      const cause = use === "derived" ? word : use;
      const repeated = told.has(cause);
      told.add(cause);
      yield {
        ...(repeated && { atMost: "information" }),
        source: hit.source,
        span: hit.span,
        message: `In ${namesOf([shown])} this becomes ${result}. Write ${better}, which is the same in every variant.`,
        variants,
        fixes: [use === "derived" ? renamePackage(checked, hit, better) : replacement(hit.span, better)],
      };
    }
  },
};

function usesOfName(checked: CheckedRecipe): Hit[] {
  return [...search(checked, /\$\{(PN?)\}/g)];
}

/** A path that the recipe itself makes up may have any name, as long as all its lines agree. */
function isNamedAlike(checked: CheckedRecipe, hit: Hit): boolean {
  const stem = stemOf(hit);
  // People and scripts call a command by its name, so that is not the recipe's to make up.
  if (!stem.includes("/") || /bindir\}\/\$\{PN?\}[^/]*$/.test(stem)) return false;
  const same = checked.once(usesOfName).filter((other) => stemOf(other) === stem);
  if (!same.some(choosesName)) return false;
  const plain = [`\${B${hit.match[1] ?? ""}}`, checked.store.text(`B${hit.match[1] ?? ""}`)];
  const others = plain.map((name) => new RegExp(`${escaped(stem.replace(hit.match[0], () => name))}(?![\\w.-])`));
  if (checked.own.some(({ text }) => others.some((other) => other.test(text)))) return false;
  // The default FILES ships ${datadir}/${BPN}, and so not a folder beside it, unless the recipe says so.
  const defaults = checked.recipe.configuration.store.getAssigned(
    `FILES${checked.store.context.dialect.separator}\${PN}`,
  );
  const folder = stem.replace(/\/[^/]*$/, "");
  const isListed = ({ name, statement }: Definition): boolean =>
    name === "FILES" && statement.kind === "assignment" && statement.value.text.includes(folder);
  const hasDefault = folder === "${datadir}" || wordsOf(defaults).some((word) => word.startsWith(`${folder}/\${BPN}`));
  return !hasDefault || checked.definitions.some(isListed);
}

/** The path up to the end of the part that holds the name, without `${D}`. */
function stemOf({ before, match, after }: Hit): string {
  return (before + match[0] + (after.split("/")[0] ?? "")).replace(/^\$\{D\}(?:\/(?=[$/]))?/, "");
}

/** As against naming what the sources' own build has made. */
function choosesName({ name, statement, lead, before }: Hit): boolean {
  if (statement.kind === "assignment")
    return !/^(?:CONF)?FILES$|^ALTERNATIVE|^SYSROOT_DIRS|^INSANE|^MULTILIB/.test(name);
  if (/(?:>|\w=)\s*['"]?$/.test(lead)) return true;
  return (
    before.startsWith("${D}") &&
    /(?:^|[;&|]|\b(?:do|then))\s*(?:install|mkdir|touch|(?:cp|ln|mv)\s+(?:-\S+\s+)*[^\s-]\S*)\s/.test(lead)
  );
}

function useOf(checked: CheckedRecipe, hit: Hit): Use | undefined {
  const { name, before, after, lead, statement } = hit;
  const flag = statement.kind === "assignment" ? statement.flag?.text : undefined;
  if (HARMLESS.test(name) || SHARED_FOLDER.test(before) || (flag !== undefined && /^(?:vardep|sstate|doc)/.test(flag)))
    return;
  // The core classes name the folder of debug sources after PN, and a script of sed is no path.
  if (/\/usr\/src\/debug\/$|^s[/#|,:@!]/.test(before)) return;
  const isPath = before.includes("/") || /^[\w-]*(?:\/|\.[a-z])/.test(after);
  const inDependencyField = name === "PACKAGECONFIG" && lead.split(",").length > 2;
  if ((PACKAGE_NAMES.test(name) || flag === "depends" || inDependencyField) && !before.includes("/")) {
    return /^[a-z][\w+.-]*$/.test(before) || (!before && /^[\w-]*-native(?::|$)/.test(after)) ? "derived" : undefined;
  }
  if (UPSTREAM.test(name)) return choosesFolder(checked, hit) ? undefined : "source";
  if (isPath && (isScratch(checked, before + hit.match[0] + after) || isOwnWorkFile(checked, hit))) return undefined;
  // As in B = "${WORKDIR}/build-${PN}": the recipe chooses this name. What is unpacked starts with the recipe's.
  if (statement.kind === "assignment" && /^\$\{WORKDIR\}\/[^/]+$/.test(before)) return undefined;
  if (/^\$\{(?:S|WORKDIR|UNPACKDIR)\}\//.test(before) && !/\bmkdir\b|-d\s/.test(lead)) return "source";
  if (isPath || INSTALLED_NAMES.test(name)) return "installed";
  if (statement.kind === "function")
    return /\bch(?:own|grp)\s[^;|&]*$|\binstall\s.*-[og]\s*$/.test(lead) ? "installed" : undefined;
  return (BUILD_OPTIONS.test(name) || name === "PACKAGECONFIG") && lead.endsWith("=") ? "installed" : undefined;
}

/** A recipe may unpack into a folder of any name, as long as S agrees. */
function choosesFolder({ assignments }: CheckedRecipe, { name, lead }: Hit): boolean {
  if (name === "SRC_URI") return /;(?:destsuffix|subdir|downloadfilename)=$/.test(lead);
  const sets = /;(?:destsuffix|subdir)=[^;\s]*\$\{PN?\}/;
  return name === "S" && assignments.some(({ statement }) => sets.test(statement.value.text));
}

/** A file that the recipe itself writes, and does not install, may have any name. */
function isScratch({ own }: CheckedRecipe, word: string): boolean {
  const creators = [">", "> ", "mkdir -p ", "touch "];
  return (
    !word.startsWith("${D}") &&
    own.some(({ text }) => word.startsWith("${") && creators.some((creator) => text.includes(creator + word)))
  );
}

/** What lies in the work folder, and is not fetched or unpacked there, was made by the recipe under that name. */
function isOwnWorkFile({ store }: CheckedRecipe, hit: Hit): boolean {
  const [, written] = /^\$\{WORKDIR\}\/([^/]+\.[a-z][\w.]*)$/.exec(hit.before + hit.match[0] + hit.after) ?? [];
  const name = hit.statement.kind === "function" && written !== undefined ? expandKnown(store, written) : undefined;
  return name !== undefined && !store.read("SRC_URI").unknown && !store.text("SRC_URI").includes(name);
}

/** A package's keys must follow its name. Multilib renames only some of them; the others need the prefix. */
function renamePackage(
  { definitions, store, own }: CheckedRecipe,
  { source, span, before, match }: Hit,
  better: string,
): Repair {
  if (!before) return replacement(span, better);
  const stem = before + match[0];
  const edits = [];
  for (let at = source.text.indexOf(stem); at >= 0; at = source.text.indexOf(stem, at + 1)) {
    if (/[a-z\d/-]/.test(source.text[at - 1] ?? "")) continue;
    const key = definitions.find((other) => other.source === source && other.key.start < at && at < other.key.end);
    const prefix = key && !store.words("PACKAGEVARS").includes(key.name) ? "${MLPREFIX}" : "";
    edits.push({ start: at, end: at + stem.length, text: prefix + before + better });
  }
  const elsewhere = own.some((other) => other !== source && other.text.includes(stem));
  return {
    title: `Change ${stem} to ${before}${better} in this file`,
    edits,
    guess: elsewhere || source.path.endsWith(".inc"),
  };
}
