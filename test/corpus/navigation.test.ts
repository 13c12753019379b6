// The features for getting around, on real builds.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { completion } from "../../server/src/ide/completion/completion";
import { definition } from "../../server/src/ide/definition";
import { dimmedRanges } from "../../server/src/ide/dimming";
import { folding } from "../../server/src/ide/folding";
import { inlayHints } from "../../server/src/ide/hints";
import { occurrencesIn } from "../../server/src/analysis/occurrences";
import { references } from "../../server/src/ide/references";
import { rename } from "../../server/src/ide/rename/rename";
import { selectionRanges } from "../../server/src/ide/selection";
import { documentSymbols, workspaceSymbols } from "../../server/src/ide/symbols";
import { layerTexts } from "../../server/src/analysis/texts";
import { semanticTokens } from "../../server/src/ide/tokens";
import { loadCodeReader } from "../../server/src/syntax/code";
import { defaultSettings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";
import { release } from "../support/corpus";
import { startEditor } from "../support/lsp-client.mjs";
import { finish, textAt, WHOLE_FILE } from "../support/navigation";

await loadCodeReader();

const SAMPLE = 20;
const everyNth = <Item>(items: Item[], count: number) =>
  items.filter((_, index) => index % Math.ceil(items.length / count) === 0);

describe.each(["wrynose", "dunfell"])("%s", (name) => {
  const root = release(name);
  let opened: Workspace | undefined;
  const open = () => {
    const workspace = (opened ??= new Workspace(root!, defaultSettings()));
    const recipes = workspace.run(() => workspace.build().recipeFiles().recipes);
    const file = fs.realpathSync(recipes.find((recipe) => /\/busybox_[\d.]+\.bb$/.test(recipe))!);
    const include = path.join(path.dirname(file), "busybox.inc");
    const cursor = (where: string, text: string) => {
      const source = workspace.source(where);
      return { file: where, position: source.lines.position(source.text.indexOf(text) + 1) };
    };
    return { workspace, file, include, cursor };
  };

  test.skipIf(!root)("from busybox's recipe into busybox.inc, over the protocol", async () => {
    const { file, include } = open();
    const editor = await startEditor(root);
    onTestFinished(() => editor.close());
    await editor.open(file, `${fs.readFileSync(file, "utf8")}\nA = "\${BUSYBOX_SPLIT_SUID}"\n`);
    const line = fs
      .readFileSync(include, "utf8")
      .split("\n")
      .findIndex((text) => text.startsWith("BUSYBOX_SPLIT_SUID"));
    expect(await editor.definition(file, "busybox.inc")).toMatchObject([{ uri: editor.uri(include) }]);
    expect(await editor.definition(file, "BUSYBOX_SPLIT_SUID")).toMatchObject([
      { uri: editor.uri(include), range: { start: { line } } },
    ]);
  });

  test.skipIf(!root)("definitions of each kind", () => {
    const { workspace, file, include, cursor } = open();
    const files = (where: string, text: string) =>
      workspace.run(() => definition(workspace, cursor(where, text))).map((found) => path.basename(found.file));
    expect(files(include, "DEPENDS")).toContain("busybox.inc");
    expect(files(include, "cml1 ")).toEqual(["cml1.bbclass"]);
    expect(files(include, "oe_runmake")).toEqual(["base.bbclass"]);
    expect(files(include, "bb.utils.contains")).toEqual(["utils.py"]);
    expect(files(file, "file://defconfig")).toEqual(["defconfig"]);
  });

  test.skipIf(!root)("searches", () => {
    const { workspace, include, cursor } = open();
    const own = cursor(include, "BUSYBOX_SPLIT_SUID");
    const found = finish(workspace, () => references(workspace, { ...own, everywhere: true }));
    expect(new Set(found.map((location) => textAt(workspace, location)))).toEqual(new Set(["BUSYBOX_SPLIT_SUID"]));
    const renamed = (at: typeof own) =>
      finish(workspace, () => rename(workspace, { ...at, folders: ["/"], newName: "SUID_APART" }));
    expect(renamed(own)).toMatchObject({ edits: found.map(({ file, range }) => ({ file, range })) });
    expect(renamed(cursor(include, "HOMEPAGE"))).toHaveProperty("refusal");
    const [best] = finish(workspace, () => workspaceSymbols(workspace, { query: "oe_runmake" }));
    expect(path.basename(best.file)).toBe("base.bbclass");
  });

  test.skipIf(!root)(
    "every feature answers within its file, on a sample of all kinds of files",
    () => {
      const { workspace } = open();
      const all = finish(workspace, () => layerTexts(workspace)).map(({ file }) => file);
      const kinds = [".bb", ".inc", ".bbclass", ".conf", ".bbappend"];
      for (const file of kinds.flatMap((kind) =>
        everyNth(
          all.filter((other) => other.endsWith(kind)),
          SAMPLE / kinds.length,
        ),
      )) {
        const source = workspace.source(file);
        const ranges = [
          ...documentSymbols(workspace, { file }).map(({ extent }) => extent),
          ...finish(workspace, () => semanticTokens(workspace, { file })).map(({ range }) => range),
          ...finish(workspace, () => dimmedRanges(workspace, { file })),
        ];
        const lines = [
          ...ranges.map(({ end }) => end.line),
          ...folding(workspace, { file }).map(({ last }) => last),
          ...finish(workspace, () => inlayHints(workspace, { file, range: WHOLE_FILE })).map(
            (hint) => hint.position.line,
          ),
        ];
        expect(Math.max(0, ...lines), file).toBeLessThanOrEqual(source.lines.count);
        for (const { end } of everyNth(
          source.statements.flatMap((statement) => occurrencesIn(source, statement)),
          15,
        )) {
          const cursor = { file, position: source.lines.position(end) };
          for (const found of workspace.run(() => definition(workspace, cursor)))
            expect(fs.existsSync(found.file)).toBe(true);
          expect(workspace.run(() => completion(workspace, cursor))?.range.end ?? cursor.position).toEqual(
            cursor.position,
          );
          expect(selectionRanges(workspace, { file, positions: [cursor.position] })[0]).not.toEqual([]);
          finish(workspace, () => references(workspace, { ...cursor, everywhere: false }));
        }
        workspace.tidy();
      }
    },
    600_000,
  );
});
