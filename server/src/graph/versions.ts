/** Orders versions as BitBake does, and matches them against PREFERRED_VERSION. */

export type Version = readonly [epoch: string, version: string, revision: string];

export function compareVersions(a: Version, b: Version): number {
  return (Number(a[0]) || 0) - (Number(b[0]) || 0) || compareParts(a[1], b[1]) || compareParts(a[2], b[2]);
}

/** `wanted` may start with an epoch and end in `%`. */
export function isWanted([epoch, version]: Version, wanted: string): boolean {
  const [, wantedEpoch, rest = ""] = /^(?:(\d+):)*(.*)/.exec(wanted) ?? [];
  if (wantedEpoch !== undefined && wantedEpoch !== epoch) return false;
  return rest === version || (rest.endsWith("%") && version.startsWith(rest.slice(0, -1)));
}

export function compareText<Text extends string | bigint>(a: Text, b: Text): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function compareParts(a: string, b: string): number {
  const tokens = (text: string): string[] => text.match(/\d+|[a-zA-Z]+|./gs) ?? [];
  const [left, right] = [tokens(a), tokens(b)];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [one = "", other = ""] = [left[index], right[index]];
    const numeric = /^\d/.test(one) && /^\d/.test(other);
    const order = numeric
      ? compareText(BigInt(one), BigInt(other))
      : rank(one) - rank(other) || compareText(one, other);
    if (order !== 0) return order;
  }
  return 0;
}

/** A tilde sorts before the end of the text, and that before digits, letters and all else. */
function rank(token: string): number {
  return [/^~/, /^$/, /^\d/, /^[a-zA-Z]/, /^/].findIndex((pattern) => pattern.test(token));
}
