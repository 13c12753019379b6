/** Has the rules judge the questions that checks have left open, once the other recipes can be asked. */
import { batchLookup, Unindexed, type Lookup } from "../../workspace/index/lookup";
import { providersOf } from "../../workspace/index/providers";
import { recipeIndex } from "../../workspace/index/recipe-index";
import { RememberedProviders } from "../../workspace/index/remembered";
import type { Workspace } from "../../workspace/workspace";
import { findingsOf } from "../findings";
import { RULES } from "../registry";
import type { Finding } from "../rule";
import { AnswerCache } from "./answer-cache";
import type { Question } from "./question";

export interface Answers {
  findings: Finding[];
  wanted: string[];
}

const JUDGES = RULES.filter((rule) => rule.question);

/** For the editor: nothing until its index describes the present files. */
export function answersFromIndex(workspace: Workspace, questions: readonly Question[]): Finding[] {
  return questions.flatMap((question) => {
    const known = providersOf(workspace, question.multiconfig);
    return known?.current ? answer(workspace, question, () => known.providers) : [];
  });
}

/**
 * For a batch worker. Without `evaluate`, it names the recipes that it lacks as `wanted`, and the findings are
 * incomplete until it is asked again with those in the index.
 */
export function answers(
  workspace: Workspace,
  { questions, evaluate }: { questions: readonly Question[]; evaluate: boolean },
): Answers {
  const cache = new AnswerCache(workspace, questions);
  if (cache.open.length === 0) return { findings: cache.known, wanted: [] };
  const found = cache.recorded(() => judge(workspace, cache.open, evaluate));
  if (found.wanted.length > 0) return found;
  recipeIndex(workspace).save();
  cache.save(found.findings);
  return { findings: [...cache.known, ...found.findings], wanted: [] };
}

function judge(workspace: Workspace, questions: readonly Question[], evaluate: boolean): Answers {
  const lookups = new Map<string, Lookup>();
  const remembered = new RememberedProviders(workspace);
  const lacks = new Set<Unindexed>();
  const findings = questions.flatMap((question) => {
    const { multiconfig } = question;
    const lookup = lookups.get(multiconfig) ?? batchLookup(workspace, multiconfig, { evaluate, remembered });
    lookups.set(multiconfig, lookup);
    try {
      return answer(workspace, question, lookup);
    } catch (error) {
      if (!(error instanceof Unindexed)) throw error;
      lacks.add(error);
      return [];
    }
  });
  remembered.save();
  return { findings, wanted: [...new Set([...lacks].flatMap(({ paths }) => paths))] };
}

function answer(workspace: Workspace, question: Question, lookup: Lookup): Finding[] {
  const { file, recipe = file } = question;
  const source = workspace.source(file);
  const found = JUDGES.flatMap((rule) =>
    findingsOf(workspace, rule, () => rule.question?.(question, { workspace, source, lookup })),
  );
  return recipe === file ? found : found.map((finding) => ({ ...finding, recipes: [recipe] }));
}
