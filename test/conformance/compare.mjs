// Compares two sets of variants' values. A value is wrong when it differs, is missing or is extra.

/** These name the process that evaluated them, or come from walking a Python set, so BitBake disagrees with itself. */
const UNSTABLE = /^(?:PID|LOGFIFO|PYTHON|PREFERRED_PROVIDER_virtual\/lib32-cross-.*)$/;
const UNORDERED = new Set(["COMBINED_FEATURES"]);

export class Comparison {
  values = 0;
  variants = 0;
  exactVariants = 0;
  /** By variable name: how often it differs, and the first case. */
  differences = new Map();

  /** The rows of one recipe from each side. */
  add(realRows, ourRows) {
    for (const variant of new Set([...realRows, ...ourRows].map((row) => row.variant))) {
      const rows = [realRows, ourRows].map((side) => side.find((row) => row.variant === variant));
      const [real, our] = rows.map(comparable);
      const names = new Set([...real.keys(), ...our.keys()]);
      const wrong = [...names].filter((name) => real.get(name) !== our.get(name));
      for (const name of wrong) {
        const first = {
          count: 0,
          recipe: (rows[0] ?? rows[1]).recipe,
          variant,
          real: real.get(name),
          our: our.get(name),
        };
        const entry = this.differences.get(name) ?? first;
        this.differences.set(name, { ...entry, count: entry.count + 1 });
      }
      this.values += names.size;
      this.variants++;
      if (wrong.length === 0) this.exactVariants++;
    }
  }

  get percent() {
    const wrong = [...this.differences.values()].reduce((sum, { count }) => sum + count, 0);
    return this.values ? (100 * (this.values - wrong)) / this.values : 0;
  }

  report(most = 20) {
    const show = (value) => (value === undefined ? "(unset)" : JSON.stringify(value).slice(0, 300));
    const lines = [...this.differences]
      .sort(([, a], [, b]) => b.count - a.count)
      .slice(0, most)
      .map(([name, { count, recipe, variant, real, our }]) =>
        [
          `${name} differs in ${count} variants, such as ${recipe} ${variant}`,
          `  BitBake: ${show(real)}`,
          `  ours:    ${show(our)}`,
        ].join("\n"),
      );
    const total = `${this.percent.toFixed(4)}% of ${this.values} values are equal; ${this.exactVariants} of ${this.variants} variants are exact`;
    return [...lines, total].join("\n");
  }
}

function comparable(row) {
  if (!row) return new Map();
  if (row.skipped) return new Map([["(skipped)", "yes"]]);
  const entries = Object.entries(row.variables).filter(([name]) => !UNSTABLE.test(name));
  return new Map(
    entries.map(([name, value]) => [name, UNORDERED.has(name) ? value?.split(/\s+/).sort().join(" ") : value]),
  );
}
