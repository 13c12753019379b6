/** A `file://` entry is in no folder of FILESPATH. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { isWithin } from "../../../host/paths";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import { sourcesOf } from "../../evidence/sources/fetcher";
import { localName, localSearch } from "../../evidence/sources/local-search";
import { fetchStage, stopsAtLocalFiles } from "../../evidence/sources/stages";
import { didYouMean, respelling, siteOfWord, type Site } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { listed, nearest, replacement } from "../../wording";
import { missingElsewhere } from "./missing-elsewhere";

type Account = Pick<Report, "message" | "fixes">;

export const missingFile: Rule = {
  code: "missing-file",
  severity: "error",
  ofAbsence: true,
  summary: "A `file://` entry of `SRC_URI` is in no folder of `FILESPATH`.",
  explanation: `The message lists the folders that are searched, and the nearest name in them. Where the file lies beside
a bbappend that does not extend \`FILESEXTRAPATHS\`, the fix adds that line. An entry that only another machine or feature
uses is a warning, if it is a patch, a fragment or a unit that is in no folder of the recipe.`,
  example: {
    wrong: 'SRC_URI = "file://x_1.0.b"\nFILESPATH = "${THISDIR}"\nS = "${WORKDIR}"',
    right: 'SRC_URI = "file://x_1.0.bb"\nFILESPATH = "${THISDIR}"\nS = "${WORKDIR}"',
  },
  *recipe(checked) {
    for (const { url, variant, path, refusal } of checked.once(sourcesOf)) {
      const { store } = variant;
      if (path === undefined || refusal || variant.skip) continue;
      const folders = store.read("FILESPATH");
      if (!folders.value || folders.unknown) continue;
      if (path && checked.workspace.tree.files.kind(posix.resolve("/", store.text("TOPDIR"), path))) continue;
      const name = localName(url);
      const stage = stopsAtLocalFiles(variant) ? "parse" : !mayAppear(store, name) && fetchStage(variant);
      const site = stage && siteOfWord(checked, variant, "SRC_URI", url);
      if (!site) continue;
      const account = besideAppend(checked, store, site, name) ?? notFound(checked, store, site, name);
      yield { ...site, ...account, stage, cause: name };
    }
    yield* missingElsewhere(checked);
  },
};

/** Where parsing lets it pass, an earlier task may yet make the file. The oldest releases also take patterns. */
function mayAppear(store: Datastore, name: string): boolean {
  const places = name.startsWith("/") ? [name] : store.text("FILESPATH").split(":");
  const made = ["TMPDIR", "DEPLOY_DIR"].map((key) => store.text(key)).filter(Boolean);
  return name.includes("*") || places.some((place) => made.some((folder) => isWithin(folder, place)));
}

function besideAppend(checked: CheckedRecipe, store: Datastore, { source }: Site, name: string): Account | undefined {
  const { files } = checked.workspace.tree;
  const here = posix.dirname(source.path);
  const folder = [...(files.list(here) ?? []), "."].find((child) => files.kind(`${here}/${child}/${name}`));
  if (folder === undefined || name.startsWith("/")) return undefined;
  const waiting = waitingPath(checked, store, source);
  if (waiting !== undefined) {
    const message = `${name} is not found. ${waiting} does not apply in this build, but this entry does. Give both the same override.`;
    return { message };
  }
  const written = folder === "." ? "" : `/${folder === store.text("BPN") ? "${BPN}" : folder}`;
  const line = `FILESEXTRAPATHS${store.context.dialect.separator}prepend := "\${THISDIR}${written}:"`;
  const { start } = source.lines.span(source.statements[0]?.line ?? 1);
  const where = folder === "." ? "beside this file" : `in ${folder}/`;
  const isAppend = source.path.endsWith(".bbappend");
  const why = isAppend ? "a bbappend's own folders are not searched" : "that folder is not searched";
  return {
    message: `${name} is not found. It lies ${where}, but ${why} without ${line}`,
    fixes: [{ ...replacement({ start, end: start }, `${line}\n`, `Add ${line}`), guess: !isAppend }],
  };
}

/** The key of the file's line for the search path, if each such line has an override that is off. */
function waitingPath({ assignments }: CheckedRecipe, store: Datastore, source: SourceFile): string | undefined {
  const lines = assignments.filter((line) => line.name === "FILESEXTRAPATHS" && line.source === source);
  const isOff = (part: Word): boolean => !isEdit(part) && !store.overrides().has(expandKnown(store, part.text) ?? "");
  return lines.every(({ parts }) => parts.some(isOff)) ? lines[0]?.key.text : undefined;
}

function notFound({ workspace, recipe }: CheckedRecipe, store: Datastore, site: Site, name: string): Account {
  if (name.startsWith("file:")) return { message: `${name} is not found. Write two slashes after file:.` };
  if (/.(?:file|https?|git):\/\//.test(name))
    return { message: `${name} is not found. It is two URLs: put a blank between them.` };
  const [inner, base] = [posix.dirname(name), posix.basename(name)];
  const folders = name.startsWith("/") ? [""] : localSearch(workspace, store).folders();
  const others = folders.flatMap((folder) => workspace.tree.files.list(`${folder}/${inner}`) ?? []);
  const listedAlready = new Set(store.words("SRC_URI").map((url) => posix.basename(localName(url))));
  const unused = others.filter((other) => !listedAlready.has(other));
  const meant = nearest(base, unused, Math.min(Math.ceil(base.length / 5), 5));
  const where = name.startsWith("/") ? "" : ` in ${searched(store, posix.dirname(recipe.path))}`;
  return { message: `${name} is not found${where}.${didYouMean(meant)}`, fixes: respelling(site, base, meant) };
}

/** FILESPATH has each folder again for every override, and those are left out. */
function searched(store: Datastore, home: string): string {
  const all = new Set(
    store
      .text("FILESPATH")
      .replace(/\/+(?=:|$)/g, "")
      .split(":"),
  );
  const overrides = store.text("FILESOVERRIDES").split(":");
  const plain = [...all].filter(
    (folder) => folder && !(all.has(posix.dirname(folder)) && overrides.includes(posix.basename(folder))),
  );
  const names = plain.map((folder) => `${isWithin(home, folder) ? posix.relative(home, folder) || "." : folder}/`);
  return `any folder that is searched: ${listed(names, 8)}${plain.length < all.size ? ", each also with a subfolder for the machine or distro" : ""}`;
}
