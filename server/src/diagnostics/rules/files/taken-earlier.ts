/** A package asks for files that one before it has already taken. */
import type { CheckedRecipe } from "../../checked-recipe";
import { covers } from "../../evidence/shell/globs";
import { filesWords, patternsByPackage, type ListedWord } from "../../evidence/shell/shipping";
import type { Repair, Report, Rule } from "../../rule";
import { replacement } from "../../wording";

const USUAL = /-(?:dbg|src|dev|staticdev|doc|locale)$/;

export const takenEarlier: Rule = {
  code: "taken-earlier",
  severity: "warning",
  unanimous: true,
  summary: "An earlier package of `PACKAGES` takes the files that this one lists.",
  explanation: `Each file goes to the first package whose \`FILES\` matches it, and the main package takes all of
\`\${bindir}\`. So a package that is added with \`PACKAGES +=\` stays empty, and is not made. It is only information where
the package still gets other files, and these are where they belong or where the recipe itself has put them.`,
  example: {
    wrong: 'PACKAGES += "${PN}-tools"\nFILES:${PN}-tools = "${bindir}/x-dump"',
    right: 'PACKAGES =+ "${PN}-tools"\nFILES:${PN}-tools = "${bindir}/x-dump"',
  },
  *recipe(checked) {
    const words = checked.once(filesWords);
    if (words.length === 0) return;
    const earlier = new Takers();
    const told = new Set<Taker>();
    const byOwner = new Map<string | undefined, ListedWord[]>();
    for (const word of words) byOwner.set(word.owner, [...(byOwner.get(word.owner) ?? []), word]);
    for (const [name, patterns] of checked.once(patternsByPackage)) {
      const losses = (byOwner.get(name) ?? []).flatMap((word) => {
        const [taker, ...others] = word.values.map((value) =>
          patterns.includes(value) ? earlier.of(value) : undefined,
        );
        if (!taker || others.includes(undefined)) return [];
        return { name, word, taker, empty: patterns.every((pattern) => earlier.of(pattern)) };
      });
      const grave = losses.find((loss) => isGrave(checked, loss));
      const loss = grave ?? losses[0];
      if (loss && !told.has(loss.taker) && !checked.incomplete) yield report(checked, loss, loss === grave);
      if (grave) told.add(grave.taker);
      for (const pattern of patterns) earlier.add({ name, pattern });
    }
  },
};

interface Taker {
  name: string;
  pattern: string;
}

interface Loss {
  name: string;
  word: ListedWord;
  taker: Taker;
  /** Whether the package is left with nothing. */
  empty: boolean;
}

/** Firmware recipes have thousands of patterns, so they are kept by the text before their first wildcard. */
class Takers {
  private readonly byStart = new Map<string, { taker: Taker; place: number }[]>();
  private readonly lengths = new Set<number>();
  private count = 0;

  add(taker: Taker): void {
    const start = taker.pattern.replace(/\/*(?:[*?[].*)?$/, "");
    this.lengths.add(start.length);
    this.byStart.set(start, [...(this.byStart.get(start) ?? []), { taker, place: this.count++ }]);
  }

  of(path: string): Taker | undefined {
    let first;
    for (const length of this.lengths) {
      for (const found of length <= path.length ? (this.byStart.get(path.slice(0, length)) ?? []) : [])
        if (found.place < (first?.place ?? Infinity) && covers(found.taker.pattern, path)) first = found;
    }
    return first?.taker;
  }
}

/** A manual in -doc or a header in -dev is where it belongs, whatever the later package says. */
function isGrave(checked: CheckedRecipe, { name, word, taker, empty }: Loss): boolean {
  if (USUAL.test(name)) return false;
  // A kit of headers is used from the sysroot, which no package has a say in.
  if (empty && !(name === checked.store.text("PN") && USUAL.test(taker.name))) return true;
  const listed = ({ owner, values }: ListedWord): boolean => owner === taker.name && values.includes(taker.pattern);
  if (checked.once(filesWords).some(listed) || word.values.includes(taker.pattern)) return false;
  if (!taker.name.endsWith("-dev")) return !USUAL.test(taker.name);
  // Beside a name with a version, the one without is a link for the linker.
  const versioned = ({ written }: ListedWord): boolean => written.startsWith(`${word.written}.`);
  return word.written.endsWith(".so") && !checked.once(filesWords).some(versioned);
}

function report(checked: CheckedRecipe, { name, word, taker, empty }: Loss, grave: boolean): Report {
  const { source, span, written } = word;
  const advice =
    name === checked.store.text("PN") || USUAL.test(name)
      ? `Take that pattern out of the FILES of ${taker.name}, or remove this one.`
      : `Put ${name} before it, with PACKAGES =+.`;
  return {
    source,
    span,
    message: `${taker.name} is earlier in PACKAGES and takes ${taker.pattern}, so ${name} ${empty ? "stays empty" : `does not get ${written}`}. ${advice}`,
    atMost: grave ? undefined : "information",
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
