// What the tests of the features for getting around share.
import type { Location } from "../../server/src/ide/locations";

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
