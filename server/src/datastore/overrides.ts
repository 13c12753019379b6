/** The active overrides, and which of a variable's overriding keys wins under them. */
import type { Override } from "./model";

export class ActiveOverrides {
  private readonly set: ReadonlySet<string>;

  constructor(
    private readonly list: readonly string[],
    private readonly separator: string,
  ) {
    this.set = new Set(list);
  }

  /** OVERRIDES, split; later ones win. */
  get names(): readonly string[] {
    return this.list;
  }

  has(name: string): boolean {
    return this.set.has(name);
  }

  hasAll(conditions: readonly string[]): boolean {
    for (const condition of conditions) if (!this.has(condition)) return false;
    return true;
  }

  admits(suffix: string): boolean {
    return this.has(suffix) || (suffix.includes(this.separator) && this.hasAll(suffix.split(this.separator)));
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
    const { length } = this.list;
    let rest = suffix;
    for (let time = 0, idle = 0; idle < length; time++, idle++) {
      const name = this.list[time % length] ?? "";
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

/** Stands for no overrides at all, and notes which were asked for. */
export class NoOverrides extends ActiveOverrides {
  private readonly asked = new Set<string>();
  private wasListed = false;

  constructor(separator: string) {
    super([], separator);
  }

  override get names(): readonly string[] {
    this.wasListed = true;
    return [];
  }

  override has(name: string): boolean {
    this.asked.add(name);
    return false;
  }

  /** Whether all that was asked would have had the same answers under these. */
  actsAs(names: readonly string[]): boolean {
    return !this.wasListed && !names.some((name) => this.asked.has(name));
  }
}

function isLower(rank: readonly number[], other: readonly number[]): boolean {
  const differs = other.findIndex((time, index) => time !== rank[index]);
  return differs >= 0 && (rank[differs] ?? -1) < (other[differs] ?? -1);
}
