/** A line that BitBake cannot read. */
import { posix } from "node:path";
import { locationOf } from "../../../analysis/locations";
import type { SourceFile } from "../../../syntax/reader";
import { blameWithin, includers } from "../../blame";
import type { Report, Rule } from "../../rule";

export const syntaxError: Rule = {
  code: "syntax-error",
  severity: "error",
  summary: "BitBake cannot read the line.",
  explanation: `Evaluation goes on at the next line. A syntax error in an include or a class is also shown at the line
that reads that file, since it stops the recipe too.`,
  example: { wrong: "SUMMARY = no quotes", right: 'SUMMARY = "quotes"' },
  file: ({ source }) => errorsIn(source),
  *recipe({ workspace, recipe, variants, sources }) {
    for (const file of recipe.files()) {
      const broken = workspace.source(file);
      const [problem] = broken.problems;
      if (!problem || sources.includes(broken)) continue;
      const places = variants.flatMap(({ inclusions }) => includers(inclusions, file) ?? []);
      const message = `${posix.basename(file)} has a syntax error: ${problem.message}`;
      const report = blameWithin(workspace, sources, { message, places });
      if (report) yield { ...report, related: [{ ...locationOf(broken, problem), message: "It is here." }] };
    }
  },
  configuration: ({ workspace, build, sources }) =>
    sources ? [] : [...build.configurationFiles()].flatMap((file) => errorsIn(workspace.source(file))),
};

function errorsIn(source: SourceFile): Report[] {
  return source.problems.map((problem) => ({ source, span: problem, message: problem.message }));
}
