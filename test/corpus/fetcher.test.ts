// The real fetcher has a cache of its own, which what we remember of it must not hide.
import { expect, onTestFinished, test, vi } from "vitest";
import { Interpreter } from "../../server/src/python/machine/interpreter";
import { defaultSettings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";
import { release } from "../support/corpus";

const wrynose = release("wrynose");
const [A, B] = ["a", "b"].map((digit) => digit.repeat(40));

test.skipIf(!wrynose)("a revision follows each edit, and is stale only where BitBake's is", () => {
  const workspace = new Workspace(wrynose!, defaultSettings());
  const file = `${wrynose}/openembedded-core/meta/recipes-core/base-files/unsaved_1.0.bb`;
  const calls = vi.spyOn(Interpreter.prototype, "call");
  onTestFinished(() => calls.mockRestore());
  const head = `LICENSE = "CLOSED"
SRC_URI = "git://example.org/x;protocol=https;branch=main"
WHOLE = "\${@bb.fetch.get_hashvalue(d)}"
SHORT = "\${@bb.fetch.get_pkgv_string(d)}"`;
  let step = 0;
  const after = (text: string) => {
    workspace.edit(file, `# ${step++}\n${head}\n${text}\n`);
    const { store } = workspace.run(() => workspace.build().recipe(file).base());
    calls.mockClear();
    return workspace.run(() => [store.text("WHOLE"), store.text("SHORT")]);
  };
  for (const revision of [A, A, A, B, B, A, B, B]) {
    expect(after(`SRCREV = "${revision}"`)).toEqual([revision, expect.stringContaining(revision.slice(0, 10))]);
  }
  expect(calls.mock.calls.filter(([name]) => name === "evaluate")).toEqual([]);
  const late = `SRCREV = "${A}"\npython () {\n    d.getVar("WHOLE")\n    d.setVar("SRCREV", "${B}")\n}`;
  expect([after(late)[0], after(late)[0], after(late)[0]]).toEqual([A, A, A]);
});

test.skipIf(!wrynose)(
  "a fetcher that a recipe registers is there for each recipe that does so, and for no other",
  () => {
    const workspace = new Workspace(wrynose!, defaultSettings());
    const register = `python () {
    class Own(bb.fetch2.FetchMethod):
        def supports(self, ud, d):
            return ud.type == "own"
    bb.fetch2.methods.append(Own())
}`;
    const count = (name: string, text: string) => {
      const file = `${wrynose}/openembedded-core/meta/recipes-core/base-files/${name}_1.0.bb`;
      workspace.edit(
        file,
        `LICENSE = "CLOSED"\nOWN = "\${@sum(type(m).__name__ == 'Own' for m in bb.fetch2.methods)}"\n${text}\n`,
      );
      return workspace.run(() => workspace.build().recipe(file).base().store.text("OWN"));
    };
    expect([count("a", register), count("b", register), count("c", ""), count("d", register)]).toEqual([
      "1",
      "1",
      "0",
      "1",
    ]);
  },
);
