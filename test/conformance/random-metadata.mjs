// Random metadata that is dense in what is hard: operators, stacked overrides, appends, key expansion and Python.
import fc from "fast-check";

const NAMES = ["A", "B", "C", "D", "E"];

/** Generators for one override separator. A variable refers only to later ones, unless `cycles` is set. */
export function metadata(separator = ":", { cycles = false } = {}) {
  const pick = (...choices) => fc.constantFrom(...choices);
  const override = pick("a", "b", "c", "x86_64", "off", "${O}");
  const overrides = fc
    .array(override, { maxLength: 3, size: "xsmall" })
    .map((parts) => (parts.length > 2 ? parts.slice(0, parts[0] === "a" ? 3 : 1) : parts));
  const edit = fc.oneof(
    { weight: 3, arbitrary: fc.constant([]) },
    {
      weight: 2,
      arbitrary: fc
        .tuple(pick("append", "prepend", "remove"), fc.array(override, { maxLength: 1 }))
        .map(([kind, more]) => [kind, ...more]),
    },
  );
  const forName = (name, index) => {
    const later = cycles ? NAMES : NAMES.slice(index + 1);
    const key = fc.tuple(overrides, edit).map(([before, after]) => [name, ...before, ...after].join(separator));
    const word = fc.oneof(
      { weight: 4, arbitrary: pick("one", "two", "three", "a", "", "${UNSET}", "${@1 + 1}") },
      ...later.map((other) => ({
        weight: 1,
        arbitrary: pick(
          `\${${other}}`,
          `\${@d.getVar('${other}') or 'none'}`,
          `\${@bb.utils.contains('${other}', 'one', 'yes', 'no', d)}`,
        ),
      })),
    );
    const value = fc
      .tuple(pick("", " "), fc.array(word, { maxLength: 3 }))
      .map(([blank, words]) => blank + words.join(" "));
    const operator = pick("=", "=", "?=", "??=", ":=", "+=", "=+", ".=", "=.");
    const plainKey = overrides.map((parts) => [name, ...parts.filter((part) => part !== "${O}")].join(separator));
    const call = fc.oneof(
      fc
        .tuple(pick("setVar", "appendVar", "prependVar"), plainKey, value)
        .map(([method, target, text]) => `d.${method}("${target}", "${text}")`),
      plainKey.map((target) => `d.delVar("${target}")`),
      plainKey.map((target) => `d.renameVar("${target}", "R${target}")`),
      plainKey.map(
        (target) => `d.setVar("SEEN_${name}", str(d.getVar("${target}", False)) + str(d.getVarFlag("${name}", "f")))`,
      ),
    );
    return fc.oneof(
      {
        weight: 14,
        arbitrary: fc.tuple(key, operator, value).map(([left, sign, text]) => `${left} ${sign} "${text}"`),
      },
      { weight: 1, arbitrary: fc.tuple(operator, value).map(([sign, text]) => `${name}[f] ${sign} "${text}"`) },
      { weight: 1, arbitrary: pick(`unset ${name}`, `export ${name}`, `unset ${name}[ff]`) },
      { weight: 3, arbitrary: call.map((line) => `python () {\n    ${line}\n}`) },
    );
  };
  const statement = fc.oneof(
    { weight: 20, arbitrary: fc.oneof(...NAMES.map(forName)) },
    {
      weight: 1,
      arbitrary: pick(
        'O = "a"',
        'O = "c"',
        'O = "off"',
        'OVERRIDES = "c:b:a"',
        'OVERRIDES .= ":${O}"',
        'OVERRIDES = "b:x86_64"',
      ),
    },
  );
  const text = (statements) => `${statements.join("\n")}\n`;
  const block = fc.array(statement, { minLength: 2, maxLength: 14, size: "max" });
  const recipe = fc.tuple(block, block, block).map(([before, included, after]) => ({
    recipe: text(['OVERRIDES = "a:b:c:x86_64"', 'O ?= "b"', ...before, "require part.inc", ...after]),
    include: text(included),
  }));
  return { statement, recipe };
}
