/** One entry of a completion list. */

export interface Suggestion {
  label: string;
  kind:
    | "variable"
    | "function"
    | "keyword"
    | "override"
    | "package"
    | "class"
    | "file"
    | "folder"
    | "flag"
    | "value"
    | "snippet";
  /** A few words beside the label. Both texts are plain. */
  detail?: string;
  documentation?: string;
  /** Lower ones are listed first; 1 if absent. */
  rank?: number;
  /** What is inserted, if not the label. `withFields` is in the syntax that editors have for snippets. */
  text?: { plain: string; withFields: string };
}
