// What the tests of the features for getting around share.
import type { Location } from "../../server/src/analysis/locations";
import type { Workspace } from "../../server/src/workspace/workspace";

/** Ends a fixture, and makes it one of a release before the `:` syntax. Use it with Python off. */
export const OLD_RELEASE = `//- bitbake/lib/bb/__init__.py
__version__ = "1.46.0"
//- bitbake/lib/bb/data_smart.py
`;

export function sorted(locations: Location[]) {
  return locations
    .map(({ file, range }) => ({ file, range }))
    .sort(
      (a, b) =>
        a.file.localeCompare(b.file) ||
        a.range.start.line - b.range.start.line ||
        a.range.start.column - b.range.start.column,
    );
}

/** Runs a handler that pauses to its end. */
export function finish<Result>(workspace: Workspace, start: () => Generator<unknown, Result>) {
  return workspace.run(() => {
    for (const steps = start(); ;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  });
}

export function textAt(workspace: Workspace, { file, range }: Location) {
  const { text, lines } = workspace.source(file);
  return text.slice(lines.offset(range.start), lines.offset(range.end));
}

export const WHOLE_FILE = { start: { line: 1, column: 1 }, end: { line: 100_000, column: 1 } };
