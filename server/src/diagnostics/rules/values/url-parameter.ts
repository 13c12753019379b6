/** A parameter of a URL that nothing reads, or that is given twice. */
import { fetcherParameters, parametersReadBy } from "../../../analysis/recipe/vocabulary";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { isMentioned } from "../../evidence/mentions";
import { lacksBranch, sourcesOf } from "../../evidence/sources/fetcher";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";

export const urlParameter: Rule = {
  code: "url-parameter",
  severity: "warning",
  summary: "Nothing reads a parameter of a URL in `SRC_URI` or `LIC_FILES_CHKSUM`, or it is given twice.",
  explanation: `The names are those that your BitBake's fetchers, the core layer's patch step and the recipe's classes
read. One that is close to none of them is left alone, since tools outside BitBake may read it.`,
  *recipe(checked) {
    for (const { source, statement, name } of checked.assignments) {
      if ((name !== "SRC_URI" && name !== "LIC_FILES_CHKSUM") || !statement.value.text.includes(";")) continue;
      const known =
        name === "SRC_URI"
          ? fetcherParameters(checked.workspace, checked.recipe.configuration)
          : parametersReadBy(checked.store.getRaw("populate_lic_qa_checksum"));
      if (known.size === 0) continue;
      for (const url of writtenWords(source, statement))
        if (!url.text.includes("${@")) yield* judge(checked, source, url, known);
    }
  },
};

function* judge(checked: CheckedRecipe, source: SourceFile, url: Word, known: Set<string>): Generator<Report> {
  const values = new Map<string, string>();
  for (const { 1: name = "", 2: value = "", index } of url.text.matchAll(/;([\w.-]+)=([^;]*)/g)) {
    const word = { text: name, start: url.start + index + 1, end: url.start + index + 1 + name.length };
    const earlier = values.get(name) ?? value;
    values.set(name, value);
    if (earlier !== value && `${earlier}s` !== value)
      yield onWord(source, word, `${name} is given twice, so ${name}=${earlier} is ignored.`, undefined);
    if (known.has(name) || /(?:^|\.)(?:md5|sha\d+)sum$/.test(name)) continue;
    const meant = meantBy(name, known, url.text);
    if (meant === undefined || checked.incomplete || isMentioned(checked, name, `['"]`)) continue;
    if (meant === "branch" && checked.once(sourcesOf).some((one) => one.url.includes(`;${name}=`) && lacksBranch(one)))
      continue;
    yield onWord(source, word, `Nothing reads the parameter ${name}, so it is ignored.`, meant);
  }
}

function meantBy(name: string, known: Set<string>, url: string): string | undefined {
  const unused = [...known].filter((other) => !url.includes(`;${other}=`));
  const part = unused.filter((other) => name.length > 4 && (other.startsWith(name) || other.endsWith(name.slice(-4))));
  return nearest(name, unused, name.length > 5 ? 2 : 1) ?? (part.length === 1 ? part[0] : undefined);
}
