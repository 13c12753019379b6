import fc from "fast-check";
import { expect, test } from "vitest";
import { multilib } from "../../server/src/datastore/builtin-filters";
import { metadata } from "../conformance/random-metadata.mjs";
import { fixture, RECIPE } from "../support/fixture";

test("random assignments, overrides, includes and cycles never crash, and pieces add up to the value", () => {
  const { workspace, at, variant } = fixture('A = ""');
  const property = fc.property(
    metadata(":", { cycles: true }).recipe,
    fc.boolean(),
    ({ recipe, include }, circular) => {
      workspace.edit(at(RECIPE), recipe);
      workspace.edit(at("meta-demo/recipes/x/part.inc"), circular ? `${include}include x_1.0.bb\n` : include);
      for (const { store } of [variant(), variant("multilib:lib32")]) {
        for (const key of store.keys().filter((name) => /^R?[A-E](?::|$)/.test(name))) {
          const { value, error } = store.read(key);
          expect(error !== undefined || value === null || typeof value === "string").toBe(true);
          if (error) continue;
          const { value: raw, pieces } = store.compose(key);
          expect(pieces.map(({ text }) => text).join("")).toBe(raw ?? "");
        }
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("the multilib filter is idempotent", () => {
  const part = fc.constantFrom(
    "zlib",
    "lib32",
    "lib64-",
    "virtual/",
    "kernel",
    "-native",
    "-",
    "/",
    " ",
    " (>= 1) ",
    "(",
    ")",
    "${A}",
    "|",
  );
  const property = fc.property(fc.array(part, { maxLength: 12 }), (parts) => {
    const once = multilib(parts.join(""), "lib32", ["lib32", "lib64"]);
    expect(multilib(once, "lib32", ["lib32", "lib64"])).toBe(once);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
