/** Views of a whole evaluation: the files that it read, the Python that it ran, and all of a variant's values. */
import { posix } from "node:path";
import { display, lineOf, type Operation, type Place, type PythonRun } from "../datastore/model";
import type { Inclusion } from "../evaluate/results";
import { operationText } from "../explain/history";
import { visible } from "../explain/markdown";
import { Writer } from "../explain/writer";
import { evaluateFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface TreeNode {
  kind: Inclusion["kind"] | PythonRun["kind"] | "repeated" | "stopped" | "write";
  label: string;
  description: string;
  tooltip: string;
  /** What a click opens, and the line that asked for it. */
  target?: TreeTarget;
  from?: TreeTarget;
  expanded?: boolean;
  children: TreeNode[];
}

export interface TreeTarget {
  /** Canonical here, and a URI once the protocol has it. */
  file: string;
  line: number;
}

export function includeTree(workspace: Workspace, { file }: { file: string }): TreeNode[] {
  const { configuration, variant } = evaluateFile(workspace, file);
  const configured = configuration.log.inclusions.map((inclusion) => inclusionNode(inclusion, !variant));
  if (!variant) return configured;
  const description = "read before every recipe";
  return [
    { kind: "configuration", label: "Configuration", description, tooltip: description, children: configured },
    ...variant.inclusions.map((inclusion) => inclusionNode(inclusion, true)),
  ];
}

function inclusionNode({ file, kind, from, step, repeated, children }: Inclusion, expanded: boolean): TreeNode {
  const notes = [
    from && placeText(from),
    step === "deferred inherits" && expanded && "deferred",
    repeated && "inherited already",
  ];
  return {
    kind: repeated ? "repeated" : kind,
    // Every layer has one of these.
    label: file.endsWith("/conf/layer.conf") ? file.split("/").slice(-3).join("/") : posix.basename(file),
    description: notes.filter(Boolean).join(", "),
    tooltip: file,
    target: { file, line: 1 },
    from: targetOf(from),
    expanded,
    children: children.map((child) => inclusionNode(child, false)),
  };
}

/** The anonymous functions and handlers in the order in which they ran, each with its writes. */
export function runTree(workspace: Workspace, { file }: { file: string }): TreeNode[] {
  const evaluated = evaluateFile(workspace, file);
  const writer = new Writer(evaluated, { medium: "view" });
  return (evaluated.variant ?? evaluated.configuration.log).runs.map(
    ({ kind, name, step, place, writes, stoppedBy }) => {
      const changed = [...new Set(writes.map(({ key, flag }) => (flag === undefined ? key : `${key}[${flag}]`)))];
      const effect = changed.length > 0 ? changed.join(", ") : stoppedBy === undefined ? "changed nothing" : "";
      const stopped =
        stoppedBy !== undefined && `${workspace.pythonOff === undefined ? "stopped" : "not run"}: ${stoppedBy}`;
      return {
        kind: stopped ? "stopped" : kind,
        label: name === "__anonymous" && place ? placeText(place) : name,
        description: [kind === "handler" && step, stopped, effect].filter(Boolean).join(" · ").slice(0, 300),
        tooltip: [
          kind === "handler" ? `Handler, at ${step}` : "Anonymous function",
          stopped,
          place && `${place.file}:${lineOf(place)}`,
        ]
          .filter(Boolean)
          .join("\n"),
        target: targetOf(place),
        children: writes.map((write) => writeNode(writer, write)),
      };
    },
  );
}

function writeNode(writer: Writer, operation: Operation): TreeNode {
  const text = operationText(writer, "", operation);
  const { place } = operation.origin;
  return {
    kind: "write",
    label: text.replace(/\s+/g, " ").slice(0, 120),
    description: place ? placeText(place) : "",
    tooltip: text.slice(0, 2000),
    target: targetOf(place),
    children: [],
  };
}

/** Every variable of a variant, laid out for a diff: a long list has a line for each word. */
export function variantListing(
  workspace: Workspace,
  { file, variant: word }: { file: string; variant: string },
): string {
  const variant = evaluateFile(workspace, file).recipe?.variant(word);
  if (!variant || variant.impossible) return `# The recipe has no variant ${visible(word)} any more.\n`;
  const { store, skip } = variant;
  // BBINCLUDED is BitBake's own list of every path that it tried, and would fill the first screens.
  const names = store.keys().filter((name) => !/^_|^BBINCLUDED$/.test(name) && !store.isFunction(name));
  const lines = names.sort().flatMap((name) => {
    const { value, unknown, error } = store.read(name);
    if (unknown || error) return `# ${name} ${unknown ? `is not known: ${unknown.reason}` : "cannot be expanded"}`;
    if (typeof value !== "string") return [];
    const words = display(value).trim().split(/\s+/);
    return `${name} = "${value.length > 100 && words.length > 3 ? ["", ...words, ""].join(" \\\n    ").slice(0, -4) : words.join(" ")}"`;
  });
  return visible([...(skip ? [`# Skipped: ${skip.reason.replace(/\s+/g, " ")}`] : []), ...lines, ""].join("\n"));
}

function placeText(place: Place): string {
  return `${posix.basename(place.file)}:${lineOf(place)}`;
}

function targetOf(place: Place | undefined): TreeTarget | undefined {
  return place && { file: place.file, line: lineOf(place) };
}
