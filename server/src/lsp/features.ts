/** Every feature of the protocol that the server has. */
import type { Feature } from "./session";

export const FEATURES: Feature[] = [];
