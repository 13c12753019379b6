/** The environment that `oe-init-build-env` leaves, for set-ups whose tool always runs it. The script is only read. */
import { posix } from "node:path";
import { wordsOf } from "../../datastore/model";
import type { Environment } from "../../evaluate/environment";
import type { Sources } from "../../evaluate/results";
import { isBitbake, readText } from "./nearby";

export interface BuildShell {
  environment: Environment;
  bitbake: string | undefined;
  /** The names under which `environment` lists what BitBake is to let through. */
  passthrough: string[];
}

const PASSTHROUGH_NAMES = ["BB_ENV_PASSTHROUGH_ADDITIONS", "BB_ENV_EXTRAWHITE"];

/** `repository` is the one that has the script, if any has. */
export function enterBuild(
  files: Sources,
  repository: string | undefined,
  buildDir: string,
  before: Environment,
): BuildShell {
  const environment: Record<string, string> = { ...before, BUILDDIR: buildDir, PWD: buildDir };
  const core = repository === undefined ? undefined : files.canonical(repository);
  if (core === undefined) return { environment, bitbake: undefined, passthrough: PASSTHROUGH_NAMES };

  const script = readText(files, `${core}/scripts/oe-buildenv-internal`);
  const bitbake = [core, posix.dirname(core)]
    .map((folder) => files.canonical(`${folder}/bitbake`))
    .find((folder) => folder !== undefined && isBitbake(files, folder));
  environment.PATH = [`${core}/scripts`, bitbake && `${bitbake}/bin`, before.PATH].filter(Boolean).join(":");
  if (/^\s*BBPATH=/m.test(script)) environment.BBPATH = buildDir;
  const [, list, names = ""] = /^(BB_ENV_\w+)_OE="([^"]*)"/m.exec(script) ?? [];
  if (list === undefined) return { environment, bitbake, passthrough: PASSTHROUGH_NAMES };
  const all = new Set(wordsOf(`${before[list] ?? ""} ${names.replaceAll("\\", " ")}`));
  environment[list] = `${[...all].sort().join(" ")} `;
  return { environment, bitbake, passthrough: [list] };
}

/**
 * The shell of a build that bitbake-setup laid out, unless the caller is in it already. Its bblayers.conf does not even
 * set BBPATH, so such a build is not whole without it.
 */
export function bitbakeSetupShell(files: Sources, buildDir: string, caller: Environment): BuildShell | undefined {
  const script = readText(files, `${buildDir}/init-build-env`);
  const core = /^cd (.+?)\s*(?:$|&&|;)/m.exec(script)?.[1];
  const entered = caller.BBPATH !== undefined && files.canonical(caller.BBPATH) === files.canonical(buildDir);
  if (core === undefined || entered) return undefined;
  const added = /^export BB_ENV_PASSTHROUGH_ADDITIONS="([^"]*)"/m.exec(script)?.[1]?.replace(/\\|\$\{\w+\}/g, " ");
  const BB_ENV_PASSTHROUGH_ADDITIONS = `${caller.BB_ENV_PASSTHROUGH_ADDITIONS ?? ""} ${added ?? ""}`;
  // The script names the folder as it was, which a move or a container makes wrong.
  const here = [core, `${buildDir}/../layers/oe-init-build-env-dir`].find((folder) => files.kind(folder));
  return enterBuild(files, here, buildDir, { ...caller, BB_ENV_PASSTHROUGH_ADDITIONS });
}
