/**
 * What the worker can be asked. A handler takes the workspace and plain data, and gives plain data. One that is a
 * generator lets other requests in wherever it yields, and is started again if the workspace changes meanwhile.
 */
import type { Workspace } from "../workspace/workspace";
import { DIAGNOSTIC_REQUESTS } from "./requests/diagnostic";
import { EDITOR_REQUESTS } from "./requests/editor";
import { INDEX_REQUESTS } from "./requests/indexing";
import { QUERY_REQUESTS } from "./requests/query";
import { SIGNING_REQUESTS } from "./requests/signing";

export const REQUESTS = {
  ...EDITOR_REQUESTS,
  ...DIAGNOSTIC_REQUESTS,
  ...QUERY_REQUESTS,
  ...INDEX_REQUESTS,
  ...SIGNING_REQUESTS,
} satisfies Record<string, (workspace: Workspace, parameters: never) => unknown>;

export type RequestName = keyof typeof REQUESTS;
export type ParametersOf<Name extends RequestName> = Parameters<(typeof REQUESTS)[Name]>[1];
export type ResultOf<Name extends RequestName> =
  ReturnType<(typeof REQUESTS)[Name]> extends Generator<unknown, infer Result>
    ? Result
    : ReturnType<(typeof REQUESTS)[Name]>;
