/** Every feature of the protocol that the server has. */
import { hoverFeature } from "./hover";
import type { Feature } from "./session";

export const FEATURES: Feature[] = [hoverFeature];
