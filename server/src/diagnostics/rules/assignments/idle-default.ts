/** A `?=` or `??=` that can never apply, because another file has always set the variable. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { Workspace } from "../../../workspace/workspace";
import { includers } from "../../blame";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import { settingsIn } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";
import { writesTo } from "./erased-value";

interface Setting {
  workspace: Workspace;
  /** As the statements left it. */
  parsed: Datastore;
  store: Datastore;
  /** Whether a file is read before the line in every build, and is not one that is meant to override it. */
  alwaysPrecedes: (file: string) => boolean;
  /** What helps against another `?=`, besides `=`. */
  advice?: string;
}

export const idleDefault: Rule = {
  code: "idle-default",
  severity: "warning",
  summary: "A `?=` or `??=` never applies, because a file that is always read before it sets the variable.",
  explanation: `The first \`?=\` wins, so one in a bbappend loses to the recipe's, and one in a recipe loses to \`bitbake.conf\` and to
the classes and includes above it. One in a machine or distro loses to the files that it requires above it. A default that a machine, a distro or \`local.conf\` overrides is doing its job, and so
is one in an include that a recipe overrides.`,
  example: { wrong: 'DEPENDS ?= "zlib"', right: 'DEPENDS = "zlib"' },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    for (const assignment of checked.assignments) if (isDefault(assignment)) yield* inRecipe(checked, assignment);
  },
  *configuration(checked) {
    const { workspace, configuration } = checked;
    const { store, log } = configuration;
    for (const assignment of settingsIn(checked).filter(isDefault)) {
      const { source } = assignment;
      if (!/\/conf\/(?:machine|distro)\/.*\.(?:conf|inc)$/.test(source.path)) continue;
      const isBelow = (file: string): boolean =>
        includers(log.inclusions, file)?.some((place) => place.file === source.path) ?? false;
      const setting = {
        workspace,
        parsed: store,
        store,
        alwaysPrecedes: isBelow,
        advice: "Move it above the require line",
      };
      yield* judge(setting, assignment);
    }
  },
};

function isDefault({ statement, parts }: Definition<Assignment>): boolean {
  return statement.operator.startsWith("?") && !parts.some(isEdit);
}

function inRecipe({ workspace, recipe, store }: CheckedRecipe, assignment: Definition<Assignment>): Generator<Report> {
  const rank = (path: string): number => [".bbclass", ".inc", ".bb", ".bbappend"].indexOf(posix.extname(path));
  const alwaysPrecedes = (file: string): boolean =>
    file.endsWith("/conf/bitbake.conf") || (recipe.files().has(file) && rank(file) < rank(assignment.source.path));
  return judge({ workspace, parsed: recipe.parsed, store, alwaysPrecedes }, assignment);
}

function* judge(setting: Setting, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  const { parsed, store, workspace, alwaysPrecedes, advice } = setting;
  const history = writesTo(parsed, key.text, undefined);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  const before = history.slice(0, Math.max(at, 0)).filter(({ kind }) => kind !== "??=");
  // `+=` before a default is that line's mistake.
  const holder = before.findLast(({ kind }) => /^:?=$/.test(kind)) ?? before[0];
  const file = holder?.origin.place?.file;
  if (
    !holder ||
    !file ||
    file === source.path ||
    !/^[:?]?=$/.test(holder.kind) ||
    before.some(({ kind }) => kind === "unset")
  )
    return;
  if (!alwaysPrecedes(file)) return;
  // A later line of the recipe has the last word anyway.
  if (history.slice(at + 1).some(({ kind }) => /^:?=$/.test(kind))) return;

  const { value, unknown, error } = store.read(expandKnown(store, key.text) ?? key.text);
  const wanted = expandKnown(store, statement.value.text);
  if (unknown || error || wordsOf(wanted).every((word) => wordsOf(value).includes(word))) return;
  yield {
    source,
    span: { start: key.start, end: statement.operatorSpan.end },
    message: `${posix.basename(file)} has already set ${key.text}, so this ${statement.operator} does nothing, and ${quoted(statement.value.text)} is not used. ${advice && holder.kind === "?=" ? `${advice}, or use` : "Use"} =.`,
    related: relatedAt(workspace, holder.origin.place, "It is set here."),
    fixes: [{ ...replacement(statement.operatorSpan, "="), guess: true }],
  };
}
