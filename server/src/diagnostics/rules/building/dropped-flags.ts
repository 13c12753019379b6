/** `CFLAGS = ` in a recipe for the target puts aside all that the distro compiles with. */
import { wordsOf } from "../../../datastore/model";
import type { CheckedRecipe } from "../../checked-recipe";
import { appliesIn, search } from "../../evidence/paths-in-text";
import { isForTarget } from "../../evidence/shell/building";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

const FLAGS = /^(?:TARGET_)?(?:C|CXX)FLAGS$/;
/** Whoever gives these has chosen the flags as a whole. */
const WHOLE = /\$\{|(?:^|\s)-(?:O\w?|ffreestanding|nostdinc|fno-builtin)(?=\s|$)/;
/** With single quotes around the whole word, quotes around the value, or none. */
const ARGUMENT = /(?<=')CFLAGS=([^']*)(?=')|(?<![\w$'-])CFLAGS=(?:\\?(["'])(.*?)\\?\2|([^\s"']+))/g;

/** These are about the sources, so they hold for any compiler. */
const FOR_SOURCES = /^-(?:std=|Wno-error=|fpermissive$|fcommon$)/;

export const droppedFlags: Rule = {
  code: "dropped-flags",
  severity: "warning",
  summary: "`=` replaces `CFLAGS` or `CXXFLAGS` with a few flags that were meant to be added.",
  explanation: `The code is then built without optimisation and debug information, and the build's paths get into the package. An
empty value, one with a reference, and one with its own \`-O\` are taken to be meant. \`CFLAGS=\` among the arguments of
make or configure is found too, unless it refers to other flags, and so is Meson's \`-Dc_args=\`, which replaces those of the
cross file. Where the class \`native\` sets \`CFLAGS\` anew, as up to scarthgap, a \`+=\` of a flag that the sources need,
such as \`-std=gnu17\`, is lost in that variant.`,
  unanimous: true,
  *recipe(checked) {
    const { assignments, store } = checked;
    yield* inArguments(checked);
    yield* forMeson(checked);
    yield* inNative(checked);
    for (const { source, statement, key } of assignments) {
      const { operator, operatorSpan, value } = statement;
      if (!FLAGS.test(key.text) || operator !== "=" || !value.text.trim() || WHOLE.test(value.text)) continue;
      const level = store.words("SELECTED_OPTIMIZATION").find((word) => word.startsWith("-O"));
      const final = store.read(key.text.replace("TARGET_", ""));
      if (level === undefined || final.unknown || wordsOf(final.value).includes(level) || !isForTarget(checked))
        continue;
      yield {
        source,
        span: { start: key.start, end: operatorSpan.end },
        message: `This = drops the distro's flags, such as ${level} and those that keep the build's paths out of the package. Use +=.`,
        fixes: [{ ...replacement(operatorSpan, "+="), guess: true }],
      };
    }
  },
};

/** On the command line of make or configure, a value takes the place of the environment's. */
function* inArguments(checked: CheckedRecipe): Generator<Report> {
  for (const hit of search(checked, ARGUMENT)) {
    const { source, span, name, lead, match } = hit;
    const flags = match[1] ?? match[3] ?? match[4] ?? "";
    if (!/^EXTRA_OE(?:MAKE|CONF)$/.test(name) && !/^\s*oe_run(?:make|conf)\s/.test(lead)) continue;
    if (!/^\s*-/.test(flags) || /FLAGS|OPT|PREFIX_MAP|\$(?!\{(?:S|B|STAGING_\w+)\})|freestanding|nostdinc/.test(flags))
      continue;
    if (!isForTarget(checked) || !appliesIn(checked.base, hit) || /BUILD_|\bclean\b/.test(lead + hit.after)) continue;
    if (!checked.store.text("DEBUG_PREFIX_MAP") || /DEBUG_PREFIX_MAP|TARGET_CC_ARCH/.test(source.text)) continue;
    const message =
      "This takes the place of the distro's CFLAGS, so its hardening is lost, and the build's paths get into the package. Put ${CFLAGS} into the value.";
    yield { source, span, message };
    return;
  }
}

function* inNative({ assignments, variants, store }: CheckedRecipe): Generator<Report> {
  const native = variants.find((one) => one.store.inherits("native") && !one.skip)?.store;
  for (const { source, statement, key } of assignments) {
    if (!native || native === store || !/^(?:C|CXX)FLAGS$/.test(key.text) || statement.operator !== "+=") continue;
    const lost = wordsOf(statement.value.text).find(
      (word) =>
        FOR_SOURCES.test(word) && store.words(key.text).includes(word) && !native.words(key.text).includes(word),
    );
    if (lost === undefined || native.read(key.text).unknown) continue;
    yield {
      source,
      span: { start: key.start, end: statement.operatorSpan.end },
      message: `The class native sets ${key.text} anew, so ${native.text("PN")} is built without ${lost}. Use ${key.text}:append.`,
    };
  }
}

function* forMeson(checked: CheckedRecipe): Generator<Report> {
  if (!checked.store.inherits("meson") || !isForTarget(checked)) return;
  for (const hit of search(checked, /-D(c|cpp)_(link_)?args=(?!.*FLAGS)/g)) {
    const { source, span, name, match } = hit;
    if (!/^(?:EXTRA_OEMESON|PACKAGECONFIG)$/.test(name) || !appliesIn(checked.base, hit)) continue;
    const flags = match[2] ? "LDFLAGS" : match[1] === "c" ? "CFLAGS" : "CXXFLAGS";
    yield {
      source,
      span,
      message: `This takes the place of the distro's ${flags}, which Meson has from the cross file. Add to ${flags}.`,
    };
  }
}
