/** Every feature of the protocol that the server has. */
import { diagnostics } from "./diagnostics";
import { hoverFeature } from "./hover";
import { completion } from "./completion";
import { definition } from "./definition";
import { progressFeature } from "./progress";
import type { Feature } from "./session";
import { viewsFeature } from "./views";

export const FEATURES: Feature[] = [diagnostics, completion, definition, hoverFeature, viewsFeature, progressFeature];
