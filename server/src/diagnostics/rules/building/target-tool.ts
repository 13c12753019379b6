/** DEPENDS names a build tool without `-native`. */
import { isForTarget } from "../../evidence/shell/building";
import { listedWords } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

/** Nothing but programs comes of these, which only their sources could tell. */
const TOOLS =
  /^(?:asciidoc|autoconf|automake|bison|cmake|doxygen|gperf|help2man|intltool|itstool|m4|meson|nasm|ninja|pkgconfig|python3?-(?:docutils|setuptools-scm|setuptools-rust|flit-core|hatchling|hatch-vcs|poetry-core|pytest-runner)|re2c|swig|xmlto|yasm)$/;

export const targetTool: Rule = {
  code: "target-tool",
  severity: "warning",
  summary: "`DEPENDS` names a build tool such as `bison` or `cmake`, and lacks its `-native` form.",
  explanation: `BitBake then builds the tool for the target, where the build cannot run it. The build fails for want of the tool, or gets it
by luck from another dependency. Only well-known tools that have no library are reported.`,
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    if (!isForTarget(checked) || checked.base.skip || checked.incomplete) return;
    for (const { source, span, written } of listedWords(checked, /^DEPENDS$/)) {
      const native = `${written}-native`;
      if (!TOOLS.test(written) || !store.words("DEPENDS").includes(written)) continue;
      // A package may need the tool on the device, and a recipe may extend it.
      const isNeeded = listedWords(checked, /^RDEPENDS$/).some((other) => other.written === written);
      if (isNeeded || store.words("DEPENDS").includes(native) || store.text("BPN").includes(written)) continue;
      const message = `This builds ${written} for the target, where the build cannot run it. Write ${native}.`;
      yield { source, span, message, fixes: [{ ...replacement(span, native), guess: true }] };
    }
  },
};
