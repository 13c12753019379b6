/** A function that a task reaches, and that BitBake's shell parser or Python cannot read. */
import type { Variant } from "../../../evaluate/recipe";
import { locateFault, type Fault } from "../../../signature/faults";
import type { Input, TaskInputs } from "../../../signature/task-inputs";
import { blameRecipe } from "../../blame";
import type { CheckedRecipe } from "../../checked-recipe";
import { signedInputs, stopsEarlier } from "../../evidence/parse-reads";
import type { Report, Rule } from "../../rule";
import { namesOf } from "../../wording";

export const unparsableFunction: Rule = {
  code: "unparsable-function",
  severity: "error",
  summary: "BitBake cannot parse the shell or Python of a function that a task reaches.",
  explanation: `To make a task's signature, BitBake parses every function that the task can call. Your own release's
parser decides. It knows less than a real shell does: no arrays or \`<(...)\`, and in some releases no \`$((...))\`. A shell
function is parsed after expansion, so the finding may be on a value that it uses. What is appended to a function must be in
that function's language.`,
  example: {
    wrong: 'python do_report() {\n    if True\n        bb.note("yes")\n}\naddtask report',
    right: 'python do_report() {\n    if True:\n        bb.note("yes")\n}\naddtask report',
  },
  *recipe(checked) {
    const told = new Set<string>();
    for (const variant of checked.variants) {
      const found = signedInputs(checked, variant);
      for (const [key, input] of faulty(found)) {
        if (!found || !input.fault || input.unknown || told.has(key) || stopsEarlier(checked, variant)) continue;
        told.add(key);
        yield* report(checked, variant, found, key, input);
      }
    }
  },
};

/** What a shell runs and BitBake's parser may refuse, with what to write instead. */
const KNOWN_GAPS: [RegExp, string][] = [
  [/\$\(\(/, "this release's parser has no $((...)). Use $(expr ...)."],
  [/[<>]\(/, "its parser has no <(...). Use a pipe or a file."],
  [/<<</, "its parser has no <<<. Use echo and a pipe."],
  [/^\s*(?:local\s+)?\w+\+?=\(/, "its parser has no arrays. Use a list of words."],
  [/\(\(/, "its parser has no ((...)). Use test and expr."],
];
const CLOSERS: Record<string, string> = { if: "then and fi", for: "do and done", while: "do and done", case: "esac" };

function report(checked: CheckedRecipe, variant: Variant, found: TaskInputs, key: string, input: Input): Report[] {
  const fault = locateFault(found, key, (place) => checked.ownSource(place) !== undefined);
  const shown = fault.places.find((place) => checked.sources.some(({ path }) => path === place.file));
  const { statement } = shown ?? {};
  const python = input.kind === "python";
  const mixed = statement?.kind === "function" && statement.key?.text !== key && statement.python !== python;
  const where = variant === checked.base ? "" : `In ${namesOf([variant])}: `;
  const reason = python ? (input.fault?.message ?? "") : shellReason(fault);
  // Python is often appended without the keyword, and rightly, so the language is named only as the likely cause.
  const message = !mixed
    ? `BitBake cannot parse the ${python ? "Python" : "shell code"} of ${key}: ${reason}`
    : python
      ? `${key} is a Python function, so what is added to it must be Python too, indented by four blanks (${reason}). ` +
        `Put shell commands into a function of their own, and name that in ${key}[postfuncs].`
      : `${key} is a shell function, so what is added to it must be shell too. ` +
        `Put Python into a function of its own, and name that in ${key}[postfuncs].`;
  const places = [...fault.places.slice(0, 1), ...(shown ? [shown] : [])];
  const blamed = blameRecipe(checked, variant.inclusions, { message: where + message, places });
  return blamed ? [{ ...blamed, cause: "" }] : [];
}

function shellReason({ text, variable }: Fault): string {
  const unpaired = ['"', "'", "`"].find((sign) => text.replace(/\\./g, "").split(sign).length % 2 === 0);
  const open = unpaired && `a ${unpaired} has no partner.`;
  if (variable !== undefined) return `it uses ${variable}, in which ${open ?? "a sign of the shell needs quotes."}`;
  const [, word = ""] = /^\s*(\w*)/.exec(text) ?? [];
  const gap = KNOWN_GAPS.find(([pattern]) => pattern.test(text))?.[1];
  if (gap ?? open) return gap ?? open ?? "";
  if (Object.hasOwn(CLOSERS, word)) return `this ${word} is not complete. Check its ${CLOSERS[word] ?? ""}.`;
  if (/^(?:fi|done|esac|else|elif|then|do)$/.test(word)) return `this ${word} belongs to nothing above it.`;
  return text.trim() === ""
    ? "it holds no command. Write a : for one that does nothing."
    : "this command is not complete.";
}

function faulty(found: TaskInputs | undefined): [string, Input][] {
  const all: [string, Input][] = [];
  found?.inputs.forEach((input, key) => input.fault && all.push([key, input]));
  return all;
}
