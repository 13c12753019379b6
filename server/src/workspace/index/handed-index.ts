/** The index as a batch worker hands it to the editor's. */

export interface HandedIndex {
  /** Tells one set of `offers` from another, so that the same are not unpacked twice. */
  id: string;
  /** Serialised, so that the main thread passes them on at no cost. */
  offers: Uint8Array;
  key: string;
  /** The configuration's files, with the digests that they had. */
  configuration: Map<string, string>;
  /** Files have changed since, and the next index is on its way. */
  outdated: boolean;
}
