/** What a datastore and all its copies share: the release, the Python behind them, and who is writing just now. */
import type { Datastore } from "./datastore";
import type { Dialect } from "./dialect";
import type { MetadataError, Origin, Place, Unknown, Value } from "./model";
import type { Watcher } from "./table";

export interface Python {
  /** The text of `${@code}`. Throws `MetadataError`. */
  evaluate(code: string, store: Datastore, place: () => Place | undefined): string;
  /** The result of a filter expression over `val`. Throws `MetadataError`. */
  filter(expression: string, value: string): Value;
  hasFilter(name: string): boolean;
}

export class StoreContext {
  origin: Origin = { step: "environment", place: undefined };
  /**
   * The first thing that the running expansion or function has met that is not known. Whatever it yields or writes
   * from then on is not known either.
   */
  unknown: Unknown | undefined;
  /** The variables being expanded, outermost first. */
  readonly expanding: string[] = [];
  /** How many variables the outermost of those has expanded so far. */
  expansions = 0;
  /** What inline Python has told `bb.error` during the running read. Such a read still gives a value. */
  readonly logged: MetadataError[] = [];
  /** When set, collects the name of every variable whose value is read. */
  readNames: Set<string> | undefined;
  watcher: Watcher | undefined;

  constructor(
    readonly dialect: Dialect,
    /** Whether `[filter]` flags and priorities apply. */
    readonly proposals: boolean,
    readonly python: Python,
  ) {}
}
