/** Every feature of the protocol that the server has. */
import { diagnostics } from "./features/diagnostics";
import { hoverFeature } from "./features/hover";
import { links } from "./features/links";
import { completion } from "./features/completion";
import { definition } from "./features/definition";
import { progressFeature } from "./features/progress";
import { hints } from "./features/hints";
import { ranges } from "./features/ranges";
import { recipeIndex } from "./features/recipe-index";
import { references } from "./features/references";
import { rename } from "./features/rename";
import { symbols } from "./features/symbols";
import { taskPicture } from "./features/task-picture";
import { tokens } from "./features/tokens";
import { dimming } from "./features/dimming";
import type { Feature } from "./session";
import { viewsFeature } from "./features/views";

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
];
