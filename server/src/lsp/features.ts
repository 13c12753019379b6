/** Every feature of the protocol that the server has. */
import { diagnostics } from "./diagnostics";
import { hoverFeature } from "./hover";
import { links } from "./links";
import { completion } from "./completion";
import { definition } from "./definition";
import { progressFeature } from "./progress";
import { hints } from "./hints";
import { ranges } from "./ranges";
import { recipeIndex } from "./recipe-index";
import { references } from "./references";
import { rename } from "./rename";
import { symbols } from "./symbols";
import { taskPicture } from "./task-picture";
import { tokens } from "./tokens";
import { dimming } from "./dimming";
import type { Feature } from "./session";
import { viewsFeature } from "./views";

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
