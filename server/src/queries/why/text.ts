/** The answer of `why` in words, for a terminal and for the editor alike. */
import { visible } from "../../explain/markdown";
import type { Line, Link, Why } from "./answer";

export interface WhyText {
  text: string;
  /** Offsets into the text. */
  links: { start: number; end: number; file: string; line: number }[];
}

const MOST_NAMES = 20;

/** `spell` gives a file's name as it is shown. */
export function whyText(why: Why, spell: (file: string) => string): WhyText {
  const result: WhyText = { text: "", links: [] };
  const write = (words: string, { file, line }: Line = { file: null, line: null }): void => {
    result.text += visible(words.replace(/\n/g, " "));
    if (file !== null && line !== null) {
      const start = result.text.length + 2;
      result.text += `  ${visible(spell(file))}:${line}`;
      result.links.push({ start, end: result.text.length, file, line });
    }
    result.text += "\n";
  };
  write(why.summary);
  for (const chain of why.chains) {
    write("");
    write(chain[0]?.from ?? "");
    for (const link of chain) {
      const { condition } = link;
      write(`  → ${nameOf(link)}`);
      write(`      ${[link.variable, ...link.via].join(" › ")}`, link);
      if (condition) write(`      because ${condition.variable} has ${condition.word}`, condition);
    }
  }
  const { alsoNeededBy, reasons, notes } = why;
  const more = alsoNeededBy.length > MOST_NAMES ? ` and ${alsoNeededBy.length - MOST_NAMES} more` : "";
  if (alsoNeededBy.length > 0) {
    write("");
    write(`Also asked for by ${alsoNeededBy.slice(0, MOST_NAMES).join(", ")}${more}.`);
  }
  if (reasons.length > 0) write("");
  for (const reason of reasons) write(`- ${reason.message}`, reason);
  write("");
  for (const note of notes) write(note);
  return result;
}

function nameOf({ to, recipe, package: name = recipe }: Link): string {
  return name === to ? to : `${to}, provided by ${name}`;
}
