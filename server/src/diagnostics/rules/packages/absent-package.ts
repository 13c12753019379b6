/** A package depends on another of its recipe, which has no files and so is never made. */
import { display, wordsOf } from "../../../datastore/model";
import { dependencyNames } from "../../../graph/summary";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { packagesOf } from "../../evidence/packages";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf } from "../../evidence/shell/image";
import { listedWords, packageOf, packagesByCode, patternsByPackage } from "../../evidence/shell/shipping";
import type { Report, Rule } from "../../rule";

export const absentPackage: Rule = {
  code: "absent-package",
  severity: "warning",
  summary: "A package depends on another of the same recipe that stays empty, and so is not made.",
  explanation: `BitBake takes every word of \`PACKAGES\` as provided, so the build goes on until an image or an SDK fails to
install the package. Found are a package without \`FILES\`, one that is named after a \`PACKAGECONFIG\` option which is off, and a -dev package
that by default depends on a main package with no files. Where the option is on in this build, it is information.`,
  unanimous: true,
  *recipe(checked) {
    if (checked.base.skip) return;
    yield* ofOptions(checked);
    yield* withoutFiles(checked);
    yield* ofHeaders(checked);
  },
};

function* ofOptions(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  const options = store.flagNames("PACKAGECONFIG");
  if (options.length === 0) return;
  const prefix = `${store.text("PN")}-`;
  for (const { source, span, written, values, owner = "", definition } of listedWords(checked, /^RDEPENDS$/)) {
    if (written.includes("${@") || definition.parts.length > 1) continue;
    for (const name of values.filter((value) => value.startsWith(prefix) && packagesOf(store).has(value))) {
      const option = name.slice(prefix.length);
      if (!options.includes(option) || !isOptional(checked, name, option) || name === owner) continue;
      // A package that is itself for an option may be absent along with it.
      if (options.some((other) => owner.slice(prefix.length).includes(other)) || checked.incomplete) continue;
      if (!dependencyNames(store.text(`RDEPENDS:${owner}`)).includes(name)) continue;
      const isOn = store.words("PACKAGECONFIG").includes(option);
      yield {
        source,
        span,
        message: `${isOn ? "Where" : "In this build"} the option ${option} is off, ${isOn ? "" : "so "}${name} is empty and is not made, and ${owner} cannot be installed. Depend on it only with that option.`,
        ...(isOn && { atMost: "information" }),
      };
    }
  }
}

/** Whether the option has an argument that turns the thing off, and the package is made only of its files. */
function isOptional(checked: CheckedRecipe, name: string, option: string): boolean {
  const { store } = checked;
  const [on, off] = display(store.getFlag("PACKAGECONFIG", option, false)).split(",");
  return wordsOf(on).length > 0 && wordsOf(off).length > 0 && !mayBeEmpty(checked, name);
}

function* withoutFiles(checked: CheckedRecipe): Generator<Report> {
  const { store, definitions } = checked;
  const owned = definitions.filter(({ name }) => name === "RDEPENDS");
  const bare = [...(owned.length > 0 ? checked.once(patternsByPackage) : [])].filter(
    // Packaging fills these two itself.
    ([name, patterns]) => patterns.length === 0 && !/-(?:src|dbg)$/.test(name),
  );
  if (bare.length === 0 || checked.incomplete) return;
  for (const { source, span, values, owner = "" } of listedWords(checked, /^RDEPENDS$/)) {
    const name = values.find((value) => bare.some(([other]) => other === value) && !mayBeEmpty(checked, value));
    if (name === undefined || !dependencyNames(store.text(`RDEPENDS:${owner}`)).includes(name)) continue;
    // A class gives a package its service or its links, and Python may give it anything.
    const keys = definitions.filter(({ parts: [part] }) => part && expandKnown(store, part.text) === name);
    if (keys.some((key) => /^(?:FILES|SYSTEMD|ALTERNATIVE)/.test(key.name)) || packagesByCode(checked)) continue;
    const key = ["FILES", "ALLOW_EMPTY"].map((one) => `${one}${store.context.dialect.separator}${name}`);
    yield {
      source,
      span,
      message: `${name} has no files and is not made, so ${owner} cannot be installed. Set ${key.join(" or ")}.`,
    };
  }
}

function* ofHeaders(checked: CheckedRecipe): Generator<Report> {
  const { store, definitions } = checked;
  const [main, headers] = [store.text("PN"), `${store.text("PN")}-dev`];
  const cause =
    definitions.find(({ key }) => key.text === "PACKAGES" && !packagesOf(store).has(main)) ??
    definitions.find(
      ({ name, parts: [part] }) =>
        name === "FILES" && part?.text === "${PN}" && store.words(`FILES:${main}`).length === 0,
    ) ??
    definitions.find(({ name }) => name === "do_install");
  // BitBake looks for the provider of what is recommended too, but an image does without an empty package.
  const lists = packagesOf(store).has(main) ? ["RDEPENDS"] : ["RDEPENDS", "RRECOMMENDS"];
  const list = cause && lists.find((name) => dependencyNames(store.text(`${name}:${headers}`)).includes(main));
  if (!cause || !list) return;
  if (!checked.once(patternsByPackage).has(headers) || checked.incomplete || !isNeverMade(checked, main, headers))
    return;
  const key = `ALLOW_EMPTY${store.context.dialect.separator}\${PN}`;
  const advice = packagesOf(store).has(main) ? `Set ${key} = "1"` : `Take it out of the ${list} of ${headers}`;
  yield {
    source: cause.source,
    span: cause.key,
    message: `${headers} depends on ${main}, which gets no file and is not made, so an SDK cannot install the headers. ${advice}.`,
  };
}

function isNeverMade(checked: CheckedRecipe, main: string, headers: string): boolean {
  const { store } = checked;
  if ([...packagesOf(store)].some((name) => store.words(`RPROVIDES:${name}`).includes(main))) return false;
  if (!packagesOf(store).has(main)) return store.words("PACKAGES_DYNAMIC").every((word) => word.includes("-locale-"));
  if (mayBeEmpty(checked, main)) return false;
  const patterns = checked.once(patternsByPackage).get(main) ?? [];
  // A class gives the main package its service or its links.
  const isGiven = checked.definitions.some(({ name }) => /^(?:SYSTEMD_SERVICE|ALTERNATIVE)$/.test(name));
  if (patterns.length === 0) return !isGiven && !packagesByCode(checked);
  const image = checked.once(imageOf);
  const entries = image?.complete ? image.entries.filter(({ state }) => state !== "gone") : [];
  return (
    entries.some(({ path, kind }) => kind !== "folder" && packageOf(checked, path) === headers) &&
    !entries.some(({ path, kind }) => patterns.some((pattern) => mayCover(pattern, path, kind === "tree")))
  );
}

function mayBeEmpty({ store }: CheckedRecipe, name: string): boolean {
  return (store.text(`ALLOW_EMPTY:${name}`) || store.text("ALLOW_EMPTY")) === "1";
}
