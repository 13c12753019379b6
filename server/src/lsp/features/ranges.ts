/** Folding and selection ranges. */
import type { SelectionRange } from "vscode-languageserver/node";
import { fromPosition, pathOf, toRange } from "../convert";
import type { Feature } from "../session";

export const ranges: Feature = (session) => {
  session.connection.onFoldingRanges(async ({ textDocument: { uri } }, token) => {
    const folds = await session.ask(uri, "folding", { file: pathOf(uri) }, { token, background: true });
    return folds?.map(({ first, last, kind }) => ({ startLine: first - 1, endLine: last - 1, kind }));
  });
  session.connection.onSelectionRanges(async ({ textDocument: { uri }, positions }, token) => {
    const request = { file: pathOf(uri), positions: positions.map(fromPosition) };
    const found = await session.ask(uri, "selectionRanges", request, { token });
    return found?.flatMap(
      (nested) =>
        nested.reduceRight<SelectionRange | undefined>(
          (parent, range) => ({ range: toRange(range), parent }),
          undefined,
        ) ?? [],
    );
  });
  return { foldingRangeProvider: true, selectionRangeProvider: true };
};
