// After any edits, the incremental answer is that of a fresh start: values, histories and findings.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lineOf } from "../../server/src/datastore/model";
import { findings } from "../../server/src/diagnostics/check";
import { taskInputs } from "../../server/src/signature/task-inputs";
import { Workspace } from "../../server/src/workspace/workspace";
import { finish } from "../diagnostics/support";
import { fixture, RECIPE } from "../support/fixture";

const RECIPES = [RECIPE, "meta-demo/recipes/hello/hello_1.0.bb"];
const FILES = [
  ...RECIPES,
  "meta-demo/recipes/x/x.inc",
  "meta-demo/recipes/x/x_%.bbappend",
  "meta-demo/recipes/hello/hello.inc",
  "meta-core/classes/greeting.bbclass",
  "meta-core/classes/base.bbclass",
  "meta-core/classes/multilib.bbclass",
  "meta-demo/conf/layer.conf",
  "build/conf/local.conf",
];

const name = fc.constantFrom("A", "B", "DEPENDS", "GREETING", "PACKAGES", "RDEPENDS:${PN}", "LICENSE:x-dev");
const word = fc.constantFrom("a", " b", "${A}", "${PN}-c", "${@d.getVar('B')}", "${@pick(d)}", "${do_work}", "${@1/0}");
const statement = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(
        name,
        fc.constantFrom("", "", ":append", ":remove", ":demo64"),
        fc.constantFrom("=", "?=", "??=", "+=", ":="),
        word,
      )
      .map(([key, suffix, operator, value]) => `${key}${suffix} ${operator} "${value}"`),
  },
  {
    weight: 2,
    arbitrary: fc.constantFrom(
      "# a comment",
      "",
      "include x.inc",
      "inherit greeting",
      "unset A",
      "broken",
      'INHERIT += "greeting"',
    ),
  },
  word.map((value) => `do_work() {\n    echo ${value}\n}`),
  name.map((key) => `python () {\n    d.appendVar("A", str(d.getVar("${key}")))\n}`),
  name.map((key) => `def pick(d):\n    return "${key.length}"`),
);
const change = fc.record({
  file: fc.constantFrom(...FILES),
  how: fc.constantFrom(
    "insert",
    "insert",
    "insert",
    "delete",
    "retype",
    "retype",
    "indent",
    "indent",
    "close",
    "remove",
  ),
  saved: fc.boolean(),
  at: fc.nat(40),
  text: statement,
});

test("random edits to recipes, includes, classes and the configuration", { timeout: 600_000 }, () => {
  const { workspace, root, at, write } = fixture(
    "include x.inc\ninherit greeting\naddtask work\ndo_install() {\n    echo ${A} ${DEPENDS}\n}\n",
  );
  const buffers = new Map<string, string>();
  const setBuffer = (file: string, text?: string) => {
    if (text === undefined) buffers.delete(file);
    else buffers.set(file, text);
    workspace.edit(file, text);
  };
  const answer = (asked: Workspace) =>
    asked.run(() =>
      RECIPES.map((recipe) => ({
        findings: finish(findings(asked, { file: at(recipe) })),
        variants: asked
          .build()
          .recipe(at(recipe))
          .variants()
          .map((variant) => [
            ...variant.store
              .keys()
              .sort()
              .map((key) => describe(variant.store, key)),
            ...[...taskInputs(variant).inputs].map(([key, { value, needs, error }]) =>
              JSON.stringify([key, value, needs, error?.message]),
            ),
          ]),
      })),
    );

  for (const [step, { file, how, saved, at: place, text }] of fc.sample(change, { seed: 7, numRuns: 150 }).entries()) {
    const parts = (buffers.get(at(file)) ?? (fs.existsSync(at(file)) ? fs.readFileSync(at(file), "utf8") : "")).split(
      /\n(?=[^ }\n])/,
    );
    const index = place % parts.length;
    if (how === "insert") parts.splice(index, 0, text);
    if (how === "delete" && !/^BB/.test(parts[index])) parts.splice(index, 1);
    // These two keep the number of statements, as most keystrokes do.
    if (how === "retype") changeOne(parts, place, /^(?!BB|LAYER|MACHINE).*(?="$)/, "$& z");
    if (how === "indent") changeOne(parts, place, /\{\n/, "$&    # a note\n");

    if (how === "close") setBuffer(at(file));
    else if (how === "remove" && /x\.inc|bbappend/.test(file)) fs.rmSync(at(file), { force: true });
    else if (saved) write(file, parts.join("\n"));
    else setBuffer(at(file), parts.join("\n"));
    workspace.refresh();

    const fresh = new Workspace(root, workspace.settings);
    for (const [path, content] of buffers) fresh.edit(path, content);
    expect(answer(workspace), `step ${step}: ${how} in ${file}`).toEqual(answer(fresh));
  }
});

function changeOne(parts: string[], place: number, pattern: RegExp, replacement: string) {
  const fitting = [...parts.keys()].filter((index) => pattern.test(parts[index]));
  const index = fitting[place % fitting.length];
  if (index !== undefined) parts[index] = parts[index].replace(pattern, replacement);
}

function describe(store, key: string) {
  const { value, error } = store.read(key);
  const history = store
    .history(key)
    .map(({ kind, flag, text, origin: { place } }) => [
      kind,
      flag,
      text?.typeName ?? text,
      place?.file,
      place && lineOf(place),
    ]);
  return JSON.stringify([key, value?.typeName ?? value, error?.message, history]);
}
