/** The answer of `bblens why`, as plain data. */

/** Both are null for what BitBake or the environment sets. */
export interface Line {
  file: string | null;
  line: number | null;
}

/** One step of a chain, with the line that names `to`. */
export interface Link extends Line {
  /** A package, or in a chain of what is built, a recipe. */
  from: string;
  /** The name as it is asked for, which may be an alias of `package` or `recipe`. */
  to: string;
  /** Such as `RDEPENDS:busybox`, `DEPENDS` or `do_rootfs[depends]`. */
  variable: string;
  /** The variables that the name came through, outermost first. */
  via: string[];
  recipe: string;
  package?: string;
  /** What turns the line on: an option, or a feature of the image or the distro. */
  condition?: Line & { variable: string; word: string };
}

/** Something that keeps a name out. */
export interface Reason extends Line {
  message: string;
}

export interface Why {
  target: string;
  name: string;
  /** `installed`: the target needs it at run time. `built`: it is only built on the way. */
  status: "installed" | "built" | "absent";
  /** The answer in a sentence. */
  summary: string;
  /** The shortest, one for each last step. */
  chains: Link[][];
  /** Those that ask for it directly too, but are further from the target. */
  alsoNeededBy: string[];
  reasons: Reason[];
  notes: string[];
}
