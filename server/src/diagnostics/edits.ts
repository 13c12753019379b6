/** The operators that add to a value, and the fix that turns one into `:append` or `:prepend`. */
import type { OperationKind } from "../datastore/model";
import type { Assignment } from "../syntax/statements";
import type { Repair } from "./rule";

export const JOINING: Partial<Record<OperationKind, "append" | "prepend">> = {
  "+=": "append",
  ".=": "append",
  "=+": "prepend",
  "=.": "prepend",
};

/** Gives the statement a new key and `=`, and writes out the blank that its operator added. */
export function asEdit({ key, operator, operatorSpan, value }: Assignment, newKey: string): Repair {
  const edits = [
    { start: key.start, end: key.end, text: newKey },
    { start: operatorSpan.start, end: operatorSpan.end, text: "=" },
  ];
  if (operator === "+=" && !/^\s/.test(value.text)) edits.push({ start: value.start, end: value.start, text: " " });
  if (operator === "=+" && !/\s$/.test(value.text)) edits.push({ start: value.end, end: value.end, text: " " });
  return { title: `Change to ${newKey}`, edits };
}
