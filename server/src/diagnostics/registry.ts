/** Every rule, by topic, in the order of docs/rules.md. */
import type { Rule } from "./rule";
import { ASSIGNMENTS } from "./rules/assignments";
import { BUILDING } from "./rules/building";
import { FILES } from "./rules/files";
import { IMAGES } from "./rules/images";
import { LAYERS } from "./rules/layers";
import { MULTILIB } from "./rules/multilib";
import { NAMES } from "./rules/names";
import { OVERRIDES } from "./rules/overrides";
import { PACKAGES } from "./rules/packages";
import { PARSING } from "./rules/parsing";
import { PROPOSALS } from "./rules/proposals";
import { PROVIDERS } from "./rules/providers";
import { PYTHON } from "./rules/python";
import { SHELL } from "./rules/shell";
import { SIGNATURES } from "./rules/signatures";
import { SOURCES } from "./rules/sources";
import { TASKS } from "./rules/tasks";
import { VALUES } from "./rules/values";

export const RULES: Rule[] = [
  PARSING,
  LAYERS,
  TASKS,
  SIGNATURES,
  SOURCES,
  PROVIDERS,
  NAMES,
  OVERRIDES,
  ASSIGNMENTS,
  VALUES,
  PACKAGES,
  FILES,
  SHELL,
  BUILDING,
  IMAGES,
  PYTHON,
  MULTILIB,
  PROPOSALS,
].flat();
