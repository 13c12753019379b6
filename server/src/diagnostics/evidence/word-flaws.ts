/** For rules that judge each word of some variables by its form alone. */
import type { Assignment } from "../../syntax/statements";
import { assignsVariable, definitionsOf, isAssignment, isClass, type Definition } from "../checked-recipe";
import type { CheckedConfiguration, Report } from "../rule";
import { onWord, possibleWords } from "./value-words";

export type Flaw = [message: string, meant?: string];

/** By variable: what is wrong with one word of it. The first entry that has the variable decides. */
export type WordJudges = [names: RegExp, flawOf: (word: string) => Flaw | undefined][];

/** A line that has the same flaw in every word is one mistake. */
export function flawedWords(judges: WordJudges, { source, statement, name, parts }: Definition<Assignment>): Report[] {
  const [, flawOf] = judges.find(([names]) => names.test(name)) ?? [];
  if (!flawOf || parts.some(({ text }) => text === "remove")) return [];
  const told = new Set<string>();
  return possibleWords(source, statement).flatMap((word) => {
    const [message, meant] = flawOf(word.text) ?? [];
    if (message === undefined || (meant === undefined && told.has(message))) return [];
    told.add(message);
    return onWord(source, word, message, meant);
  });
}

/** Those of the configuration files that are being checked. A global class is judged through a recipe. */
export function settingsIn(checked: CheckedConfiguration): Definition<Assignment>[] {
  return settingsAndFlagsIn(checked).filter(assignsVariable);
}

export function settingsAndFlagsIn({ configuration, sources = [] }: CheckedConfiguration): Definition<Assignment>[] {
  const found = [];
  for (const source of sources) if (!isClass(source)) found.push(...definitionsOf(source, configuration.store));
  return found.filter(isAssignment);
}

export function withComma(word: string): Flaw | undefined {
  return /[\w*],/.test(word)
    ? ["Only blanks part these words, so the comma becomes a part of the name.", word.replaceAll(",", " ").trim()]
    : undefined;
}
