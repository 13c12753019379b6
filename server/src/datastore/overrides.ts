/** The active overrides, and which of a variable's overriding keys wins under them. */
import type { Override } from "./model";

export class ActiveOverrides {
  private readonly set: ReadonlySet<string>;

  /** `names` is OVERRIDES, split; later ones win. */
  constructor(
    readonly names: readonly string[],
    private readonly separator: string,
  ) {
    this.set = new Set(names);
  }

  has(name: string): boolean {
    return this.set.has(name);
  }

  hasAll(conditions: readonly string[]): boolean {
    for (const condition of conditions) if (!this.set.has(condition)) return false;
    return true;
  }

  admits(suffix: string): boolean {
    return this.set.has(suffix) || (suffix.includes(this.separator) && this.hasAll(suffix.split(this.separator)));
  }

  winner(candidates: readonly Override[]): Override | undefined {
    let best: Override | undefined;
    let bestRank: number[] = [];
    for (const candidate of candidates) {
      const rank = this.admits(candidate.suffix) ? this.rank(candidate.suffix) : undefined;
      if (rank && !isLower(rank, bestRank)) [best, bestRank] = [candidate, rank];
    }
    return best;
  }

  /**
   * Picture a hand that goes round OVERRIDES and ticks off a key's overrides from the right. The key that is finished
   * last wins; among those finished together, the one whose previous tick came last. This gives the ticks' times,
   * latest first.
   */
  private rank(suffix: string): number[] | undefined {
    const ticks: number[] = [];
    const { length } = this.names;
    let rest = suffix;
    for (let time = 0, idle = 0; idle < length; time++, idle++) {
      const name = this.names[time % length] ?? "";
      if (rest === name) return [time, ...ticks];
      if (rest.length > name.length && rest.endsWith(this.separator + name)) {
        rest = rest.replaceAll(this.separator + name, "");
        ticks.unshift(time);
        idle = -1;
      }
    }
    return undefined;
  }
}

function isLower(rank: readonly number[], other: readonly number[]): boolean {
  const differs = other.findIndex((time, index) => time !== rank[index]);
  return differs >= 0 && (rank[differs] ?? -1) < (other[differs] ?? -1);
}
