/** `bblens getvar`: one value, with its explanation as comments above it. */
import { explainedKey } from "../analysis/explained-key";
import { findVariant } from "../analysis/find-recipe";
import { display, isTruthy } from "../datastore/model";
import { finaliseConfiguration } from "../evaluate/configuration-values";
import { explain, isFunction } from "../explain/explain";
import { missingText, notices, storeFor } from "../explain/frame";
import { Writer, paragraphs, type Topic } from "../explain/writer";
import { suggestion } from "../graph/missing";
import { ofConfiguration, ofVariant, type Evaluation } from "../workspace/evaluation";
import { UsageError } from "../workspace/settings";
import type { Workspace } from "../workspace/workspace";

export interface Question {
  name: string;
  /** A recipe's name, or the absolute path of its file. Without one, the configuration is asked. */
  recipe?: string;
  variant?: string;
  flag?: string;
  unexpand?: boolean;
  /** Leaves the explanation out. */
  valueOnly?: boolean;
}

export interface Answer {
  output: string;
  /** Why there is no value. */
  failure?: { undefined: boolean; message: string };
  /** For the cases in which `output` has no explanation to hold them. */
  notices: string[];
}

export function getvar(workspace: Workspace, question: Question): Answer {
  const build = workspace.build();
  if (question.recipe !== undefined) {
    const variant = findVariant(workspace, question.recipe, question.variant);
    return answer(ofVariant(workspace, build, variant), question);
  }
  if (question.variant !== undefined) throw new UsageError("Only a recipe has variants. Name one with -r.");
  const configuration = build.configuration();
  const { store, scope } = finaliseConfiguration(configuration, workspace.tree.files);
  try {
    return answer({ ...ofConfiguration(workspace, build, configuration), store }, question);
  } finally {
    scope.release();
  }
}

function answer(evaluation: Evaluation, question: Question): Answer {
  const { name, flag, unexpand, valueOnly } = question;
  const writer = new Writer(evaluation, { medium: "terminal", allVariants: true });
  const store = storeFor(evaluation, name);
  const key = explainedKey(store, name, true);
  // A script that asks for a key must not get the value of the key that it was renamed to.
  const asked = valueOnly && !name.includes("${") ? name : key;
  const raw = (): ReturnType<typeof store.get> =>
    flag === undefined ? store.getRaw(asked) : store.getFlag(asked, flag, false);
  const python = flag === undefined && !valueOnly && isTruthy(store.getFlag(asked, "python", false));
  const outcome = unexpand || python ? store.attempt(raw) : store.read(asked, flag);
  const missing = missingText(writer, outcome);
  const unset = !outcome.unknown && !outcome.error;
  const shown = flag === undefined ? asked : `${asked}[${flag}]`;
  const failure =
    missing === undefined
      ? undefined
      : { undefined: unset, message: unset ? undefinedText(evaluation, asked, flag, key) : `${shown}: ${missing}` };
  const value = display(outcome.value);
  if (valueOnly) return { output: failure ? "" : `${value}\n`, failure, notices: notices(writer) };

  const topic: Topic = flag === undefined ? { kind: "variable", key: name, exact: true } : { kind: "flag", key, flag };
  const isCode = flag === undefined && isFunction(store, key);
  const { title, details, value: parts } = explain(writer, topic);
  const comments = paragraphs([title, isCode && parts, ...details])
    .replace(/^/gm, "# ")
    .replace(/ +$/gm, "");
  const exported = flag === undefined && isTruthy(store.read(key, "export").value) ? "export " : "";
  const definition = isCode
    ? `${python ? "python " : ""}${key}() {\n${value.trimEnd()}\n}`
    : `${exported}${shown}="${value.replace(/["$`]/g, "\\$&").replaceAll("\n", " \\\n")}"`;
  return { output: `${comments}\n${failure ? "" : `${definition}\n`}`, failure, notices: [] };
}

function undefinedText({ store, recipe }: Evaluation, name: string, flag: string | undefined, renamed: string): string {
  if (flag !== undefined) {
    return `The flag '${flag}' is not defined for variable '${name}'.${suggestion(flag, store.flagNames(name))}`;
  }
  const known = store.keys().filter((other) => other !== name);
  const hint = renamed === name ? suggestion(name, known) : ` It has been renamed to ${renamed}.`;
  return `The variable '${name}' is not defined.${hint || (recipe ? "" : " If a recipe sets it, name that with -r.")}`;
}
