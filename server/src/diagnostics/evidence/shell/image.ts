/** What `do_install` plainly leaves in `${D}`. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { display, isTruthy } from "../../../datastore/model";
import { ancestors, isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { fileCommandOf, type FileCommand } from "./file-commands";
import { follow, pathOf, type Field, type Run } from "./follow";
import { siteOf, type Site } from "./functions";
import { covers, mayCover } from "./globs";
import { installRuns, isTurnedOff, taskRuns } from "./tasks";

export interface Image {
  entries: Entry[];
  /** Whether nothing else can be there. After `make install`, anything can. */
  complete: boolean;
  /** Copies into a folder that is surely not there yet. */
  homeless: Entry[];
}

export interface Entry {
  /** On the target. It may hold `UNKNOWN`. */
  path: string;
  /** A `tree` is a file, or a folder with anything in it. */
  kind: "file" | "folder" | "tree";
  /** A later command may have removed a `doubtful` one. */
  state: "there" | "doubtful" | "gone";
  run: Run;
  field: Field;
  /** What it is a copy of. */
  from?: string;
}

/** A word such as `${D}${bindir}`, which is meant as a folder whether or not it is there. */
export const NAMED_FOLDER = /^"?\$\{D\}\/?\$\{[a-z_]+dir\}"?$/;
const TARGET_FOLDER = /^\/+(?:usr|etc|lib\w*|s?bin|var|opt|boot|srv|home\/root|root)(?:\/|$)/;
/** A user's own folders may lie below any of those. */
const BUILD_FOLDERS = ["TMPDIR", "TOPDIR", "WORKDIR", "S", "B", "DEPLOY_DIR", "DL_DIR", "SSTATE_DIR", "COREBASE"];
/** These make no file, other than with `>`. */
const HARMLESS = new Set(
  `: [ test true false echo printf cat sed grep cut tr head tail sort wc expr ls pwd basename dirname readlink cd set unset
  export local read shift return exit continue break chrpath patchelf`.split(/\s+/),
);

/** Undefined where the task does not run, or is Python. To be called through `checked.once`. */
export function imageOf(checked: CheckedRecipe): Image | undefined {
  const { store, own } = checked;
  const runs = isTruthy(store.getFlag("do_install", "task", false)) && !isTurnedOff(store, "do_install");
  if (!runs || store.getFlag("do_install", "python", false) || !store.text("D")) return undefined;
  const image = new Installation(posix.resolve("/", store.text("D")));
  const around = (flag: string): Run[] =>
    store.words("do_install", flag).flatMap((name) => {
      if (!store.getFlag(name, "python", false)) return follow(store, name);
      if (checked.definitions.some((definition) => definition.name === name)) image.doubt("/");
      return [];
    });
  for (const folder of [...store.words("do_install", "dirs"), ...store.words("do_install", "cleandirs")])
    image.noteFolder(image.inside(folder));
  for (const run of [...around("prefuncs"), ...checked.once(installRuns)]) image.apply(run);
  for (const run of around("postfuncs")) image.apply(run);
  // A task of the recipe's own may work on the same folder, before or after.
  const added = own.flatMap(({ statements }) =>
    statements.flatMap((statement) =>
      statement.kind === "directive" && statement.keyword === "addtask" ? (statement.words[0]?.text ?? []) : [],
    ),
  );
  if (added.some((task) => /\$\{D\}|['"]D['"]/.test(display(store.getAssigned(`do_${task.replace(/^do_/, "")}`))))) {
    image.doubt("/");
    image.homeless.length = 0;
  }
  return image;
}

/** What the checked files put there and no later command removes, with the word that says it. For `checked.once`. */
export function ownEntries(checked: CheckedRecipe): (Entry & { site: () => Site })[] {
  const installs = checked.once(taskRuns).some(({ task }) => task === "do_install");
  const entries = (installs ? checked.once(imageOf)?.entries : undefined) ?? [];
  const last = new Map(entries.map((entry) => [entry.path, entry]));
  return [...last.values()].flatMap((entry) => {
    const source = checked.ownSource(entry.run.place);
    const statement = entry.run.place?.statement;
    if (entry.state !== "there" || !source || statement?.kind !== "function") return [];
    return { ...entry, site: () => siteOf({ source, statement }, entry.field.word) };
  });
}

/** Whether a path is one of a running system, and not one of the build. */
export function isTargetPath(store: Datastore, path: string): boolean {
  return (
    TARGET_FOLDER.test(path) && !BUILD_FOLDERS.some((name) => store.text(name) && isWithin(store.text(name), path))
  );
}

/** Whether a command of this name, such as `chmod`, may work on an entry. */
export function isChangedBy(checked: CheckedRecipe, name: string, { path, from }: Entry): boolean {
  const paths = [checked.store.text("D") + path, from ?? []].flat();
  return [...checked.once(installRuns), ...checked.once(taskRuns)].some((run) => {
    if (run.name !== name) return run.parameters.some(({ text }) => text === name);
    const targets = fileCommandOf(run)?.targets ?? [];
    return targets.some((field) => paths.some((other) => mayCover(pathOf(run, field), other)));
  });
}

class Installation implements Image {
  readonly entries: Entry[] = [];
  readonly homeless: Entry[] = [];
  complete = true;
  private readonly folders = new Set(["/"]);
  /** The trees, and what has a name that is not known. */
  private readonly vague: Entry[] = [];

  constructor(private readonly root: string) {}

  apply(run: Run): void {
    if (run.when === "never") return;
    for (const field of run.outputs) this.add(run, field, this.target(run, field), "file");
    const command = fileCommandOf(run);
    if (command) for (const field of command.targets) this.act(run, command, field);
    else if (run.name === "find") this.find(run);
    else if (run.name.includes(UNKNOWN) || run.name === "eval") this.doubt("/");
    else if (!HARMLESS.has(run.name)) {
      this.complete = false;
      // As gzip does, it may replace what it is given.
      for (const field of run.parameters) this.doubt(this.inside(pathOf(run, field)));
    }
  }

  /** The path on the target, for one below `${D}`. */
  inside(path: string): string | undefined {
    return isWithin(this.root, path) ? path.slice(this.root.length) || "/" : undefined;
  }

  noteFolder(path: string | undefined): void {
    for (const folder of path === undefined ? [] : ancestors(path)) this.folders.add(folder);
  }

  doubt(pattern: string | undefined): void {
    if (pattern === undefined) return;
    if (pattern === "/") this.complete = false;
    for (const entry of this.entries)
      if (entry.state === "there" && mayCover(pattern, entry.path)) entry.state = "doubtful";
  }

  private act(run: Run, command: FileCommand, field: Field): void {
    if (command.action === "change") return;
    if (command.action === "remove") return this.remove(run, field, command.options.has("p"));
    const path = this.target(run, field);
    // A folder that lacks `${D}` has a finding of its own.
    if (path === undefined && command.action === "make-folder" && TARGET_FOLDER.test(field.text))
      this.noteFolder(posix.resolve(field.text));
    if (command.action === "copy") this.copy(run, command, field, path);
    else this.add(run, field, path, command.action === "make-folder" ? "folder" : "file");
  }

  private copy(run: Run, { sources, options, into }: FileCommand, field: Field, path: string | undefined): void {
    const whole = run.name === "mv" || (run.name === "cp" && ["r", "R", "a"].some((letter) => options.has(letter)));
    const makesFolders = run.name === "install" && options.has("D");
    if (run.name === "mv") for (const source of sources) this.remove(run, source, false);
    if (path === undefined) return;
    const isFolder =
      !options.has("T") &&
      (into || this.folders.has(path) || (!whole && !makesFolders && NAMED_FOLDER.test(field.word.text)));
    // Where it is not known whether the target is a folder, the file is either that path or in it.
    const either = !isFolder && !makesFolders && !options.has("T") && !this.isAbsent(path);
    const home = isFolder && !(whole && sources.length === 1) ? path : posix.dirname(path);
    const lacksHome = !makesFolders && this.isAbsent(home);
    if (lacksHome) this.homeless.push({ path: home, kind: "folder", state: "gone", run, field });
    if (whole && !this.folders.has(path)) return this.add(run, field, path, "tree");
    for (const { text } of sources) {
      const name = isFolder ? posix.basename(text).replace(/[*?]|\[.*?\]|^\.$/g, UNKNOWN) : "";
      const unclear = options.has("--parents") && isFolder;
      this.add(
        run,
        field,
        posix.join(path, unclear ? UNKNOWN : name),
        whole || either ? "tree" : "file",
        pathOf(run, { text }),
      );
    }
  }

  private remove(run: Run, field: Field, withParents: boolean): void {
    const path = pathOf(run, field);
    const pattern = path === UNKNOWN ? `/${UNKNOWN}` : this.inside(path);
    if (pattern === undefined) return;
    const sure = run.when === "always" && !run.tolerated && run.name !== "rmdir" && !pattern.includes(UNKNOWN);
    for (const entry of this.entries) {
      const above = withParents && isWithin(entry.path, pattern);
      if (entry.state === "gone" || !(above || mayCover(pattern, entry.path))) continue;
      if (run.name === "rmdir" && entry.kind === "file") continue;
      entry.state = sure && covers(pattern, entry.path) ? "gone" : "doubtful";
    }
  }

  /** What it finds may be removed, by `-delete` or down a pipe. */
  private find(run: Run): void {
    const words = run.parameters.map(({ text }) => text);
    const names = words.filter((_, index) => words[index - 1] === "-name");
    const [first] = run.parameters;
    const root = first && (pathOf(run, first) === UNKNOWN ? "/" : this.inside(pathOf(run, first)));
    if (words.some((word, index) => word.startsWith("-exec") && !/^(?:rm|ch|sed)/.test(words[index + 1] ?? "")))
      this.complete = false;
    if (root === undefined || /^ch/.test(words[words.indexOf("-exec") + 1] ?? "")) return;
    const narrow = names.length > 0 && !words.some((word) => /^(?:!|-not|-o|-prune)$/.test(word));
    for (const entry of this.entries) {
      if (entry.state !== "there" || !mayCover(root, entry.path)) continue;
      const parts = entry.path.replaceAll(UNKNOWN, "_").split("/");
      if (!narrow || parts.some((part) => names.some((name) => mayCover(`/${name}`, `/${part}`))))
        entry.state = "doubtful";
    }
  }

  private target(run: Run, field: Field): string | undefined {
    const path = pathOf(run, field);
    if (path === UNKNOWN || path.startsWith(this.root + UNKNOWN)) this.complete = false;
    return this.inside(path)?.replace(/[*?]/g, UNKNOWN);
  }

  private isAbsent(path: string): boolean {
    if (!this.complete || this.folders.has(path) || path.includes(UNKNOWN)) return false;
    return !this.vague.some((entry) => mayCover(entry.path, path) || mayCover(path, entry.path));
  }

  private add(run: Run, field: Field, path: string | undefined, kind: Entry["kind"], from?: string): void {
    if (path === undefined) return;
    const entry: Entry = { path, kind, state: "there", run, field, from };
    if (run.outputs.includes(field) && this.isAbsent(posix.dirname(path)))
      this.homeless.push({ ...entry, path: posix.dirname(path), kind: "folder" });
    this.entries.push(entry);
    this.noteFolder(kind === "folder" ? path : posix.dirname(path));
    // A link may lead to a folder.
    if (kind === "tree" || path.includes(UNKNOWN) || run.name.startsWith("ln")) this.vague.push(entry);
  }
}
