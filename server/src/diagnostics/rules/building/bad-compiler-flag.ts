/** A word of CFLAGS or its like has a form that no compiler takes. */
import { search } from "../../evidence/paths-in-text";
import { didYouMean } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const FLAGS = /(?:^|_)(?:C|CC|CPP|CXX|LD)FLAGS$|_OPTIMIZATION$|^(?:TUNE|TARGET|HOST)_CC_?AR(?:GS|CH)$/;
/** The warnings whose own names start with "no". */
const OWN_NO = "n|rmalized|except|return|derefer|deref|ise";

/** Each has the wrong form, what to write for it, and why. */
const SLIPS: [RegExp, string, string][] = [
  [new RegExp(`^-Wno(?!-|${OWN_NO})_?(?=[a-z])`), "-Wno-", "A warning is turned off with -Wno-."],
  [
    /^(-W(?:no-)?error)[-_:](?!implicit-function-declaration$)(?=[a-z])/,
    "$1=",
    "The name of the warning follows an =.",
  ],
  [/^(-W(?:no-)?error=)-?W(?=[a-z])/, "$1", "The name of the warning stands here without its -W."],
  [/^(-Wno-[a-z=-]+)=$/, "$1", "Nothing follows this =."],
  [/^-0([0-3sg])$/, "-O$1", "This has a zero for the letter O."],
  [/^-W[1I],/, "-Wl,", "What is for the linker starts with -W and a small L."],
  [/^-(-(?:[DI][A-Z_/$]|W(?:no|error|l,)|f(?:no-|PIC|pic)))/, "$1", "This option has one dash."],
  [/^(-std)[-:]?((?:gnu|c)(?:\+\+)?\d\w)$/, "$1=$2", "The standard follows an =."],
];

export const badCompilerFlag: Rule = {
  code: "bad-compiler-flag",
  severity: "warning",
  summary: "A word of `CFLAGS`, `LDFLAGS` or their like has a form that no compiler takes.",
  explanation: `GCC passes over an unknown \`-Wno-\` option in silence, and a line for another machine is never tried. Only slips of form
are found, such as \`-Wnoerror\`, \`-Wno-error-unused\` and \`-02\`. Which options a compiler has is not known.`,
  example: { wrong: 'CFLAGS += "-Wno-error-unused"', right: 'CFLAGS += "-Wno-error=unused"' },
  standsAlone: true,
  *recipe(checked) {
    const definitions = checked.assignments.filter(
      ({ name, parts }) => FLAGS.test(name) && !parts.some(({ text }) => text === "remove"),
    );
    for (const { source, span, match } of search({ definitions }, /(?<=^|[\s'"])-[^\s'"\\]+/g)) {
      const [form, better = "", reason = ""] = SLIPS.find(([wrong]) => wrong.test(match[0])) ?? [];
      const meant = form && match[0].replace(form, better);
      if (meant === undefined) continue;
      yield {
        source,
        span,
        message: reason + didYouMean(meant),
        fixes: [{ ...replacement(span, meant), guess: true }],
      };
    }
  },
};
