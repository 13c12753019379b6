/** The rules on who provides a name. */
import type { Rule } from "../../rule";
import { badTaskDependency } from "./bad-task-dependency";
import { dependencyNeedsFeature } from "./dependency-needs-feature";
import { idleDependency } from "./idle-dependency";
import { missingProvider } from "./missing-provider";
import { missingTask } from "./missing-task";
import { nativeAtRuntime } from "./native-at-runtime";
import { preferenceInRecipe } from "./preference-in-recipe";
import { undeclaredLayer } from "./undeclared-layer";
import { unmatchedPreference } from "./unmatched-preference";

export const PROVIDERS: Rule[] = [
  missingProvider,
  missingTask,
  badTaskDependency,
  idleDependency,
  nativeAtRuntime,
  dependencyNeedsFeature,
  undeclaredLayer,
  unmatchedPreference,
  preferenceInRecipe,
];
