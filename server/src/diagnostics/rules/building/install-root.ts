/** The build system is told of `${D}` never, or twice. */
import { display } from "../../../datastore/model";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import { installRuns } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const installRoot: Rule = {
  code: "install-root",
  severity: "warning",
  summary: "`make install` is never told of `${D}`, or a prefix holds `${D}` although the class adds it.",
  explanation: `Without \`DESTDIR\` the files go to the build host's own folders. The classes for Autotools, CMake and Meson
pass it themselves, so a prefix with \`\${D}\` puts the build's path into the package.`,
  example: {
    wrong: "do_install() {\n    make install\n}",
    right: "do_install() {\n    make install DESTDIR=${D}\n}",
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    yield* neverTold(checked);
    const { store } = checked;
    const byClass = (): boolean =>
      /^\s*(?:autotools|cmake|meson)_do_install$/m.test(display(store.getRaw("do_install")));
    for (const { source, span, name } of search(checked, /(?<=(?:--prefix|CMAKE_INSTALL_PREFIX(?::PATH)?)=)\$\{D\}/g)) {
      if (!name.startsWith("EXTRA_OE") || store.attempt(byClass).value !== true) continue;
      yield {
        source,
        span,
        message: "The class installs below ${D} by itself, so the files end up in ${D}${D}. Leave this out.",
        fixes: [{ ...replacement(span, "", "Remove ${D}"), guess: true }],
      };
    }
  },
};

function* neverTold(checked: CheckedRecipe): Generator<Report> {
  const { store, own } = checked;
  const run = checked.once(buildRuns).find(({ task, word, place }) => {
    const rest = place?.statement?.kind === "function" ? place.statement.body.text.slice(word.end) : "";
    return task === "do_install" && /^(?:oe_run)?make$/.test(word.text) && /^[^\n$]* install *(?:\n|$)/.test(rest);
  });
  if (!run || checked.incomplete || own.some(({ text }) => /\$\{?D\b|['"]D['"]/.test(text))) return;
  const root = store.text("D");
  const exported = [...store.table.keysWithFlag("export")].map((name) => store.text(name));
  const given = checked.once(installRuns).flatMap(({ parameters }) => parameters.map(({ text }) => text));
  const configured = ["EXTRA_OEMAKE", "do_configure"].map((name) => store.text(name));
  const site = siteOfName(checked, run);
  if (!site || !root || [...exported, ...given, ...configured].some((text) => text.includes(root))) return;
  yield { ...site, message: "Nothing tells make where to install, so it writes to the build host. Add DESTDIR=${D}." };
}
