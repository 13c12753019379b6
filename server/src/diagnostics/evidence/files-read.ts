/** Makes a check of one file's text cover the files that are not being checked, but stop BitBake all the same. */
import { posix } from "node:path";
import { locationOf } from "../../analysis/locations";
import type { SourceFile } from "../../syntax/reader";
import { blameWithin, includers } from "../blame";
import type { CheckedFile, Report, Rule } from "../rule";

/** `check` may depend only on the text and the release. `what` completes "The file has ...". */
export function inEveryFileRead(
  what: string,
  check: (checked: CheckedFile) => Iterable<Report>,
): Required<Pick<Rule, "file" | "recipe" | "configuration">> {
  const known = new WeakMap<SourceFile, { release: unknown; errors: Report[] }>();
  const errorsIn = (checked: CheckedFile): Report[] => {
    const release = checked.workspace.layout.dialect;
    const kept = known.get(checked.source);
    if (kept?.release === release) return kept.errors;
    const errors = [...check(checked)].filter(({ atMost }) => atMost === undefined);
    known.set(checked.source, { release, errors });
    return errors;
  };
  return {
    file: check,
    *recipe({ workspace, build, recipe, variants, sources }) {
      for (const file of recipe.files()) {
        const source = workspace.source(file);
        const [error] = sources.includes(source) ? [] : errorsIn({ workspace, build, source });
        if (!error) continue;
        const places = variants.flatMap(({ inclusions }) => includers(inclusions, file) ?? []);
        const message = `${posix.basename(file)} has ${what}: ${error.message}`;
        const report = blameWithin(workspace, sources, { message, places });
        if (report) yield { ...report, related: [{ ...locationOf(source, error.span), message: "It is here." }] };
      }
    },
    configuration: ({ workspace, build, sources }) =>
      sources
        ? []
        : [...build.configurationFiles()].flatMap((file) =>
            errorsIn({ workspace, build, source: workspace.source(file) }),
          ),
  };
}
