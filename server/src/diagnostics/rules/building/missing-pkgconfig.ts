/** The recipe needs libraries that only pkg-config finds, and does not ask for it. */
import type { Datastore } from "../../../datastore/datastore";
import type { CheckedRecipe } from "../../checked-recipe";
import { inheritFix } from "../../evidence/names/inherit-fix";
import { appliesIn, search, type Hit } from "../../evidence/paths-in-text";
import { isForTarget } from "../../evidence/shell/building";
import { listedWords } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";

/** Their headers lie in folders of their own, which a build learns from pkg-config. */
const FOR_ANY_BUILD = /^(?:glib-2\.0|gtk\+3|gtk4|gstreamer1\.0|dbus|pango|json-glib|libsoup(?:-2\.4)?)$/;
/** Meson looks for most libraries through pkg-config. For some, such as zlib and OpenSSL, it has ways of its own. */
const FOR_MESON =
  /^(?:systemd|udev|wayland(?:-protocols)?|libdrm|libinput|libxkbcommon|libevdev|pixman|cairo|alsa-lib|json-c|jansson|libxml2|libusb1|libgpiod|curl|sqlite3|pipewire|pulseaudio)$/;

const CALL = /(?<=(?<!\\)(?:`|\$\((?:shell )?) *)pkg-config(?= )/g;

export const missingPkgconfig: Rule = {
  code: "missing-pkgconfig",
  severity: "warning",
  summary: "The recipe runs pkg-config, or its build needs it for a library, and it lacks `inherit pkgconfig`.",
  explanation: `Since honister the core layer keeps pkg-config out of the sysroot of a recipe that does not name it, so
\`do_configure\` finds no such library: it fails, or leaves a feature out. A call in the build's flags or tasks is reported, and so is a
well-known library in a recipe that Meson, CMake or Autotools configures.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    if (!isForTarget(checked) || checked.incomplete || !isKeptOut(store)) return;
    const call = [...search(checked, CALL)].find((hit) => isForBuild(checked, hit));
    if (call) {
      const { source, span, statement } = call;
      const message = 'This recipe does not get pkg-config, so this gives no flags. Add "inherit pkgconfig".';
      yield { source, span, message, fixes: [inheritFix(source, statement, "pkgconfig")] };
      return;
    }
    const builder = ["meson", "cmake", "autotools"].find((name) => store.inherits(name));
    if (!builder) return;
    const needed = store.words("DEPENDS");
    const word = listedWords(checked, /^DEPENDS$/).find(
      ({ written }) => isSought(written, builder) && needed.includes(written),
    );
    if (!word || !store.text("do_configure").includes(`${builder}_do_configure`)) return;
    const { source, span, written, definition } = word;
    yield {
      source,
      span,
      message: `The build looks for ${written} with pkg-config, which this recipe does not get. Add "inherit pkgconfig".`,
      fixes: [inheritFix(source, definition.statement, "pkgconfig")],
    };
  },
};

/** Whether the text is run while building, and not written into a file or a script. */
function isForBuild({ base }: CheckedRecipe, hit: Hit): boolean {
  const isRun = /^(?:do_(?:configure|compile)|EXTRA_OE\w+|\w*(?:C|CPP|CXX|LD)FLAGS)$/.test(hit.name);
  return isRun && appliesIn(base, hit) && !/\b(?:sed|echo|printf)\b/.test(hit.lead);
}

function isSought(library: string, builder: string): boolean {
  // Autotools recipes also take GLib for its macros alone.
  if (library === "glib-2.0" && builder === "autotools") return false;
  return FOR_ANY_BUILD.test(library) || (builder === "meson" && FOR_MESON.test(library));
}

function isKeptOut(store: Datastore): boolean {
  const isTool = (name: string): boolean => /pkgconf(?:ig)?-native/.test(name);
  const named = [...store.words("DEPENDS"), ...store.words("do_configure", "depends")];
  return (
    store.words("SSTATE_EXCLUDEDEPS_SYSROOT").some((word) => word.startsWith(".*->") && isTool(word)) &&
    !named.some(isTool) &&
    !store.words("HOSTTOOLS").includes("pkg-config")
  );
}
