/** `install` gives a file a mode that does not suit its place. */
import { posix } from "node:path";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { isChangedBy, ownEntries } from "../../evidence/shell/image";
import type { Rule } from "../../rule";

const UNIT = /\/systemd\/(?:system|user)\/[^/]+\.(?:service|socket|timer|mount|target|path)$/;

export const fileMode: Rule = {
  code: "file-mode",
  severity: "warning",
  summary: "A systemd unit is installed as executable, or an init script is not.",
  explanation: `Without \`-m\`, \`install\` makes a file executable, and systemd complains of such a unit at each boot. An init
script that is not executable is never started.`,
  *recipe(checked) {
    const { store } = checked;
    const told = new Set<unknown>();
    for (const entry of checked.once(ownEntries)) {
      const { path, run, kind, site } = entry;
      const isScript = store.inherits("update-rc.d") && path.endsWith(`/init.d/${store.text("INITSCRIPT_NAME")}`);
      if (run.name !== "install" || kind === "folder" || !(isScript || UNIT.test(path))) continue;
      const mode = fileCommandOf(run)?.mode ?? "755";
      if (!/^[0-7]{3,4}$/.test(mode) || /[1357]/.test(mode.slice(-3)) === isScript) continue;
      if (told.has(run.place?.statement) || isChangedBy(checked, "chmod", entry)) continue;
      told.add(run.place?.statement);
      const message = isScript
        ? `${posix.basename(path)} is not executable, so it is never started. Install it with -m 0755.`
        : "This makes the unit executable, and systemd complains of that at each boot. Install it with -m 0644.";
      yield { ...site(), message };
    }
  },
};
