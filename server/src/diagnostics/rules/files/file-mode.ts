/** `install` gives a file a mode that does not suit its place. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { isChangedBy, ownEntries, type Entry } from "../../evidence/shell/image";
import type { Rule } from "../../rule";

const UNIT = /\/systemd\/(?:system|user)\/[^/]+\.(?:service|socket|timer|mount|target|path)$/;
const UDEV_RULES = /\/udev\/rules\.d\/[^/]+\.rules$/;
/** Data that is kept beside programs has an extension, or a name in capitals. */
const PROGRAM = /^(?:(?:\/usr)?\/s?bin|\/etc\/cron\.(?:hourly|daily|weekly|monthly))\/[a-z][\w-]*$/;
const SECRETS: [path: RegExp, reader: string][] = [
  [/\/NetworkManager\/system-connections\/[^/]+$/, "NetworkManager"],
  [/\/ssh\/ssh_host_\w+_key$|\/\.ssh\/id_[a-z\d]+$/, "OpenSSH"],
];

export const fileMode: Rule = {
  code: "file-mode",
  severity: "warning",
  summary:
    "A program or an init script is installed as not executable, a systemd unit or a udev rule as executable, or a secret as readable.",
  explanation: `Without \`-m\`, \`install\` makes a file executable, and systemd complains of such a unit at each boot. A program
or an init script that is not executable cannot be started. A folder that is made with a file's mode, such as 0644, can be
entered only by root; that is information, as packaging resets the modes of the usual folders.`,
  *recipe(checked) {
    const told = new Set<unknown>();
    for (const entry of checked.once(ownEntries)) {
      const { run, kind, site } = entry;
      const mode = run.name === "install" ? (fileCommandOf(run)?.mode ?? "755") : "";
      const message = /^[0-7]{3,4}$/.test(mode)
        ? (tooOpen(entry, mode) ?? flawOf(checked.store, entry, /[1357]/.test(mode.slice(-3))))
        : undefined;
      if (message === undefined || told.has(message) || isChangedBy(checked, "chmod", entry)) continue;
      told.add(message);
      yield { ...site(), message, atMost: kind === "folder" ? "information" : undefined };
    }
  },
};

function tooOpen({ path, kind }: Entry, mode: string): string | undefined {
  const [, reader] = SECRETS.find(([pattern]) => pattern.test(path)) ?? [];
  return reader !== undefined && kind === "file" && !mode.endsWith("00")
    ? `${reader} ignores this file while others may read it. Install it with -m 0600.`
    : undefined;
}

function flawOf(store: Datastore, { path, kind }: Entry, executable: boolean): string | undefined {
  if (kind === "folder")
    return executable ? undefined : "With this mode only root can enter the folder. Write -m 0755.";
  if (executable && UDEV_RULES.test(path))
    return "This makes the rules executable, and udev complains of that at each boot. Install them with -m 0644.";
  if (executable) {
    const message =
      "This makes the unit executable, and systemd complains of that at each boot. Install it with -m 0644.";
    return UNIT.test(path) ? message : undefined;
  }
  // Other files of init.d may be there for the scripts to read.
  const isScript = ["INITSCRIPT_NAME", "BPN"].some((name) => path.endsWith(`/init.d/${store.text(name)}`));
  if (!isScript && !PROGRAM.test(path)) return undefined;
  return `${posix.basename(path)} is not executable, so it cannot be started. Install it with -m 0755.`;
}
