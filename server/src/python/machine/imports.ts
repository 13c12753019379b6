/** What the WebAssembly module is given, and what those functions see of it. */

export type Imports = Record<string, (...parameters: never[]) => number | bigint | null | undefined>;

/** Both views are made anew when the memory grows, so they must not be kept. */
export interface Memory {
  readonly bytes: Buffer;
  readonly data: DataView;
}
