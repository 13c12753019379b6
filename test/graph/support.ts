// Workspaces with an index of recipes, made in this thread and cached in a folder of their own.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { graphOf } from "../../server/src/queries/tasks";
import { packIndex } from "../../server/src/workspace/index/providers";
import { Workspace } from "../../server/src/workspace/workspace";
import { fixture } from "../support/fixture";

export const CACHE = (process.env.BBLENS_CACHE_DIR = fs.mkdtempSync(path.join(os.tmpdir(), "bblens-cache-")));
afterAll(() => fs.rmSync(CACHE, { recursive: true, force: true }));

export const LOCAL = "//- build/conf/local.conf +";
export const recipe = (name: string) => `//- meta-demo/recipes/more/${name}.bb`;

/** A fixture that has been handed its index, as in the editor. */
export function indexed(...parameters: Parameters<typeof fixture>) {
  const made = fixture(...parameters);
  const batch = new Workspace(made.workspace.root, made.workspace.settings);
  made.workspace.index = batch.run(() => packIndex(batch)).index;
  return made;
}

export function graph(text: string) {
  const { workspace, ...rest } = fixture(text);
  const nodes = (...targets: string[]) => workspace.run(() => graphOf(workspace, targets));
  return {
    ...rest,
    workspace,
    nodes,
    /** The file that is built for a name. */
    chosen: (name: string) => path.basename(nodes(`${name}:do_fetch`)[0].recipe.path, ".bb"),
    waitsFor: (target: string, id: string) =>
      [...nodes(target).find((node) => node.id === id)!.waitsFor].map((other) => other.id).sort(),
  };
}
