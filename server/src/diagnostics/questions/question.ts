/** What a check leaves open because other recipes decide it. It is plain data, so that it outlives the evaluation. */
import type { Namespace } from "../../graph/catalogue";
import type { Span } from "../../syntax/statements";

export type Question = Dependency | Preference;

interface Asked extends Span {
  /** Canonical, as is `recipe`. */
  file: string;
  /** Absent in the configuration. */
  recipe: string | undefined;
  multiconfig: string;
}

/** One name in a list of dependencies. */
export interface Dependency extends Asked {
  kind: "dependency";
  namespace: Namespace;
  /** Before any variant renames it. */
  name: string;
  /** The variants that need it, the recipe itself first. None where the word is idle in this build. */
  needs: Need[];
  /** The task of a word such as `zlib:do_install`. */
  task?: string;
  /** The PACKAGECONFIG option that it belongs to. */
  option?: string;
  /** Its list keeps packages out of an image, so nothing needs it. */
  excluded?: boolean;
  /** For a name that is needed under no condition: the distro features without which the recipe skips itself. */
  features?: string[];
}

export interface Need {
  /** "" or a word of BBCLASSEXTEND. */
  variant: string;
  /** The variant's PN. */
  by: string;
  /** What it makes of the name, such as `zlib-native`. */
  name: string;
  /** Whether it is made for the device, so that what it needs at run time is installed as a package. */
  installs: boolean;
}

/** A line such as `PREFERRED_VERSION_zlib = "1.%"` that takes effect. Its span is that of the value. */
export interface Preference extends Asked {
  kind: "preference";
  variable: "PREFERRED_VERSION" | "REQUIRED_VERSION" | "PREFERRED_PROVIDER" | "PREFERRED_RPROVIDER";
  name: string;
  nameSpan: Span;
  value: string;
  /** It stands in the file of another machine or distro, for which the recipes may be otherwise. */
  foreign: boolean;
}
