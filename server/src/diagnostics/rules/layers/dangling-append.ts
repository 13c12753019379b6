/** A bbappend matches no recipe. */
import { posix } from "node:path";
import { firstLine } from "../../blame";
import type { Rule } from "../../rule";
import { listed } from "../../wording";

export const danglingAppend: Rule = {
  code: "dangling-append",
  severity: "error",
  summary: "A bbappend matches no recipe.",
  explanation: `BitBake stops at this. Mostly the recipe has moved to another version, which the finding names: rename the
file, or put \`%\` in place of the version. It is a warning under \`BB_DANGLINGAPPENDS_WARNONLY\`, which ended with styhead, and is not reported while
layers are missing.`,
  *file({ build, source }) {
    if (!source.path.endsWith(".bbappend")) return;
    const files = build.recipeFiles();
    const path = files.spelling(source.path);
    if (path === undefined || files.recipesOf(path).length > 0 || build.isPartial()) return;
    const { store } = build.configuration();
    if (store.read("BBFILES").unknown) return;
    const nameOf = (file: string): string | undefined => posix.basename(file).split(/[_%]|\.bb/)[0];
    const versions = files.recipes.filter((recipe) => nameOf(recipe) === nameOf(path));
    const advice = versions.length > 0 ? ` The build has ${listed(versions.map((file) => posix.basename(file)))}.` : "";
    const tolerated =
      store.context.dialect.toleratesDangling && /^(?:1|yes|true)$/i.test(store.text("BB_DANGLINGAPPENDS_WARNONLY"));
    const start = { line: 1, column: 1 };
    yield {
      source,
      span: firstLine(source),
      message: `No recipe matches ${posix.basename(path)}.${advice}`,
      related: versions.map((file) => ({ file, range: { start, end: start }, message: "A recipe of that name." })),
      ...(tolerated && { atMost: "warning" }),
    };
  },
};
