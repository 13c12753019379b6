/** The metadata files that the arguments of `bblens check` stand for. */
import fs from "node:fs";
import path from "node:path";
import { fromHostPath, toHostPath } from "../../host/paths";
import { hasKasExtension, looksLikeKas } from "../../syntax/kas-files";
import { UsageError } from "../../workspace/settings";
import { existingPath } from "../options";

export interface Targets {
  /** The arguments. These and `files` are canonical. */
  roots: string[];
  files: string[];
}

const METADATA = /\.(?:bb|bbappend|bbclass|inc|conf)$/;
const NEVER_ENTERED = /^(?:\.|node_modules$|__pycache__$)/;
/** What a build puts beside its conf/, or a user beside the layers. */
const OUTPUT = /^(?:tmp(?:$|-)|downloads$|sstate-cache$|cache$|buildhistory$)/;
/** Other programs have .inc and .conf files too, and recipes carry them. */
const CONFIGURATION =
  /\/conf\/(?:(?:layer|bblayers|local|site|auto|bitbake)\.conf|(?:machine|distro|multiconfig|fragments)\/.+)$/;
const STATEMENT =
  /^(?:(?:require|inherit|include) \S+$|[A-Z][\w:${}.-]*(?:\[[\w.-]+\])? *(?:\?\??|[:+.])?=[+.]? *"|do_\w+.*\(\) *\{)/m;

export function findTargets(names: readonly string[]): Targets {
  const roots = names.map((name) => canonical(toHostPath(existingPath(name))));
  const files = new Set<string>();
  for (const [index, root] of roots.entries()) {
    const name = names[index] ?? root;
    if (!fs.statSync(toHostPath(root)).isDirectory()) {
      if (!METADATA.test(root) && !isKasFile(root))
        throw new UsageError(
          `${name} is no BitBake file. Give a .bb, .bbappend, .bbclass, .inc or .conf file, or a folder.`,
        );
      files.add(root);
      continue;
    }
    const found = walk(toHostPath(root), root, new Set());
    if (found.length === 0) throw new UsageError(`${name} holds no BitBake files. Give the folder of a layer.`);
    for (const file of found) files.add(file);
  }
  return { roots, files: [...files] };
}

/** `real` is the folder's canonical path. Only a link need be resolved, which is slow. */
function walk(folder: string, real: string, seen: Set<string>): string[] {
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = listing(folder);
  const names = entries.map(({ name }) => name);
  // BitBake's own tree holds metadata for its tests, some of it broken on purpose.
  if (names.includes("lib") && fs.existsSync(path.join(folder, "lib/bb/data_smart.py"))) return [];
  return entries.flatMap((entry) => {
    const { name } = entry;
    if (NEVER_ENTERED.test(name) || (entry.isFile() && !METADATA.test(name))) return [];
    const child = path.join(folder, name);
    const target = entry.isSymbolicLink() ? targetOf(child) : entry;
    const resolved = (): string => (target === entry ? path.posix.join(real, name) : canonical(child));
    if (target?.isDirectory()) {
      const output = OUTPUT.test(name) && !listing(child).some((inner) => /\.bb(?:append)?$/.test(inner.name));
      return output ? [] : walk(child, resolved(), seen);
    }
    return target?.isFile() && isMetadata(child, names) ? resolved() : [];
  });
}

function isMetadata(file: string, siblings: readonly string[]): boolean {
  if (!METADATA.test(file)) return false;
  if (!/\.(?:inc|conf)$/.test(file)) return true;
  const ours = fromHostPath(file);
  const inLayer = (folder: string): boolean =>
    ["layer", "bblayers"].some((name) => fs.existsSync(toHostPath(`${folder}/${name}.conf`)));
  if (CONFIGURATION.test(ours) || inLayer(path.posix.dirname(ours))) return true;
  // Wic's layouts have an `include` of their own.
  if (/\.(?:conf|wks\.inc)$/.test(file)) return false;
  return siblings.some((name) => /\.bb(?:append)?$/.test(name)) || STATEMENT.test(fs.readFileSync(file, "latin1"));
}

function isKasFile(file: string): boolean {
  return (
    hasKasExtension(file) && looksLikeKas(fs.readFileSync(toHostPath(file), "latin1").replace(/^\xef\xbb\xbf/, ""))
  );
}

function listing(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw new UsageError(`Cannot read ${folder}: ${(error as Error).message}`);
  }
}

/** Undefined for a link that leads nowhere. */
function targetOf(link: string): fs.Stats | undefined {
  try {
    return fs.statSync(link);
  } catch {
    return undefined;
  }
}

function canonical(file: string): string {
  return fromHostPath(fs.realpathSync(file));
}
