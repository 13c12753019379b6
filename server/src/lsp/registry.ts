/** Every feature of the protocol that the server has. */
import { appendFeature } from "./features/append";
import { completion } from "./features/completion";
import { definition } from "./features/definition";
import { diagnostics } from "./features/diagnostics";
import { dimming } from "./features/dimming";
import { hints } from "./features/hints";
import { hoverFeature } from "./features/hover";
import { links } from "./features/links";
import { progressFeature } from "./features/progress";
import { ranges } from "./features/ranges";
import { rebuilds } from "./features/rebuilds";
import { recipeIndex } from "./features/recipe-index";
import { references } from "./features/references";
import { rename } from "./features/rename";
import { symbols } from "./features/symbols";
import { taskPicture } from "./features/task-picture";
import { tokens } from "./features/tokens";
import { viewsFeature } from "./features/views";
import { why } from "./features/why";
import type { Feature } from "./session";

export const FEATURES: Feature[] = [
  dimming,

  hints,
  links,
  ranges,
  references,
  rename,
  symbols,
  tokens,
  diagnostics,
  completion,
  definition,
  hoverFeature,
  viewsFeature,
  progressFeature,
  recipeIndex,
  taskPicture,
  rebuilds,
  why,
  appendFeature,
];
