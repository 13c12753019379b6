/** A package asks for files that one before it has already taken. */
import type { CheckedRecipe } from "../../checked-recipe";
import { covers } from "../../evidence/shell/globs";
import { filesWords, patternsByPackage, type ListedWord } from "../../evidence/shell/shipping";
import type { Repair, Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const takenEarlier: Rule = {
  code: "taken-earlier",
  severity: "warning",
  unanimous: true,
  summary: "An earlier package of `PACKAGES` takes the files that this one lists.",
  explanation: `Each file goes to the first package whose \`FILES\` matches it, and the main package takes all of
\`\${bindir}\`. So a package that is added with \`PACKAGES +=\` stays empty, and is not made. It is only information where
the package still gets other files and the recipe itself gave these to the earlier one.`,
  example: {
    wrong: 'PACKAGES += "${PN}-tools"\nFILES:${PN}-tools = "${bindir}/x-dump"',
    right: 'PACKAGES =+ "${PN}-tools"\nFILES:${PN}-tools = "${bindir}/x-dump"',
  },
  *recipe(checked) {
    const words = checked.once(filesWords);
    if (words.length === 0) return;
    const packages = checked.once(patternsByPackage);
    const earlier = new Map<string, Taker[]>();
    for (const [name, patterns] of packages) {
      const takerOf = (path: string): Taker | undefined =>
        [...(earlier.get("") ?? []), ...(earlier.get(lastPart(path)) ?? [])].find(({ pattern }) =>
          covers(pattern, path),
        );
      const taken = words.flatMap((word) => {
        const mine = word.owner === name && word.values.every((value) => patterns.includes(value));
        const [taker, ...others] = mine ? word.values.map(takerOf) : [];
        return taker && others.every((other) => other) ? { word, taker } : [];
      });
      const [first] = taken;
      if (first && !checked.incomplete) yield report(checked, name, first.word, first.taker, patterns.every(takerOf));
      // Firmware recipes list thousands of single files, which can only take their like.
      for (const pattern of patterns) {
        const key = /\.(?:bin|fw|ucode)$/.test(pattern) && !/[*?[]/.test(lastPart(pattern)) ? lastPart(pattern) : "";
        if (!earlier.has(key)) earlier.set(key, []);
        earlier.get(key)?.push({ name, pattern });
      }
    }
  },
};

interface Taker {
  name: string;
  pattern: string;
}

function lastPart(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function report(checked: CheckedRecipe, name: string, word: ListedWord, taker: Taker, empty: boolean): Report {
  const { source, span, written } = word;
  const chosen = checked
    .once(filesWords)
    .some(({ owner, values }) => owner === taker.name && values.includes(taker.pattern));
  const usual = new RegExp("-(?:dbg|src|dev|staticdev|doc|locale)$").test(name);
  const advice =
    name === checked.store.text("PN") || usual
      ? `Take that pattern out of the FILES of ${taker.name}, or remove this one.`
      : `Put ${name} before it, with PACKAGES =+ or PACKAGE_BEFORE_PN.`;
  return {
    source,
    span,
    message: `${taker.name} is earlier in PACKAGES and takes ${taker.pattern}, so ${name} ${empty ? "stays empty" : `does not get ${written}`}. ${advice}`,
    atMost: (empty || !chosen) && !usual ? undefined : "information",
    fixes: movedForward(checked, word),
  };
}

function movedForward({ assignments }: CheckedRecipe, { source, definition }: ListedWord): Repair[] {
  const spelling = definition.parts[0]?.text;
  return assignments
    .filter((other) => other.source === source && other.key.text === "PACKAGES" && other.statement.operator === "+=")
    .filter(({ statement }) => statement.value.text.split(/\s+/).includes(spelling ?? ""))
    .map(({ statement }) => ({
      ...replacement(statement.operatorSpan, "=+", "Put it first, with PACKAGES =+"),
      guess: true,
    }));
}
