/** What kas accepts in a file. Only what bears on the configuration is looked into. */
import { closest, distance } from "fastest-levenshtein";
import type { SyntaxProblem } from "../../../syntax/statements";
import { child, entriesOf, itemsOf, textIn, type YamlNode } from "./yaml";

/** Gives the first thing that is wrong with a node. */
type Shape = (node: YamlNode, name: string) => SyntaxProblem | undefined;

const NEWEST_VERSION = 23;
const LAYER_OFF: readonly unknown[] = ["disabled", "excluded", "n", "no", "0", "false", 0, false];

export function faultOf(root: YamlNode): SyntaxProblem | undefined {
  if (!child(root, "header")) return { ...root.key, message: "This is no kas file: it has no `header`." };
  return KAS_FILE(root, "The file");
}

export function isTurnedOff(layer: YamlNode): boolean {
  return LAYER_OFF.includes(layer.value);
}

function must(what: string, holds: (value: YamlNode["value"]) => boolean): Shape {
  return ({ value, key }, name) => (holds(value) ? undefined : { ...key, message: `${name} must be ${what}.` });
}

function orEmpty(shape: Shape): Shape {
  return (node, name) => (node.value === null ? undefined : shape(node, name));
}

function mapOf(shapeOf: (key: string) => Shape): Shape {
  const isMap = must("a mapping, of `key: value` lines", (value) => value instanceof Map);
  return (node, name) =>
    isMap(node, name) ??
    entriesOf(node)
      .map(([key, inner]) => shapeOf(key)(inner, `\`${key}\``))
      .find(Boolean);
}

function listOf(shape: Shape): Shape {
  const isList = must("a list", Array.isArray);
  return (node, name) =>
    isList(node, name) ??
    itemsOf(node)
      .map((item) => shape(item, `Each entry of ${name}`))
      .find(Boolean);
}

function record(shapes: Record<string, Shape>, unchecked = "", required: string[] = []): Shape {
  const keys = [...Object.keys(shapes), ...(unchecked.match(/\S+/g) ?? [])];
  const stray = (key: string): Shape => {
    const meant = closest(key, keys);
    const advice = distance(key, meant) <= 3 ? `Did you mean \`${meant}\`?` : `It takes ${keys.join(", ")}.`;
    return (node) => ({ ...node.key, message: `kas has no key \`${key}\` here. ${advice}` });
  };
  const entries = mapOf((key) => (keys.includes(key) ? (shapes[key] ?? (() => undefined)) : stray(key)));
  return (node, name) => {
    const absent = required.find((key) => !child(node, key));
    return entries(node, name) ?? (absent ? { ...node.key, message: `${name} needs a \`${absent}\`.` } : undefined);
  };
}

const TEXT: Shape = (node, name) => {
  const quotable = typeof node.value === "number" || typeof node.value === "boolean";
  return must(quotable ? "text: put it in quotes" : "text", (value) => typeof value === "string")(node, name);
};

function wholeNumber(least: number, most: number): Shape {
  const fits = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
  return (node, name) => {
    const quoted = /^-?\d+$/.test(textIn(node) ?? "");
    return must(`a whole number from ${least} to ${most}${quoted ? ", without quotes" : ""}`, fits)(node, name);
  };
}

const VERSION: Shape = (node, name) => (node.value === "0.10" ? undefined : wholeNumber(1, NEWEST_VERSION)(node, name));

const INCLUDE: Shape = (node, name) =>
  (node.value instanceof Map ? record({ repo: TEXT, file: TEXT }, "", ["repo", "file"]) : TEXT)(node, name);

const LAYER: Shape = (node, name) =>
  node.value instanceof Map
    ? record({ prio: wholeNumber(-99, 99) })(node, name)
    : must("left empty, or be `disabled`", (value) => value === null || isTurnedOff(node))(node, name);

const REPOSITORY = record(
  { name: TEXT, url: orEmpty(TEXT), path: orEmpty(TEXT), layers: mapOf(() => LAYER) },
  "type commit branch tag refspec signed allowed_signers patches",
);

const KAS_FILE = record(
  {
    header: record({ version: VERSION, includes: listOf(INCLUDE) }, "", ["version"]),
    build_system: TEXT,
    machine: TEXT,
    distro: TEXT,
    target: (node, name) => (Array.isArray(node.value) ? listOf(TEXT) : TEXT)(node, name),
    env: mapOf(() => orEmpty(TEXT)),
    repos: mapOf(() => orEmpty(REPOSITORY)),
    bblayers_conf_header: mapOf(() => TEXT),
    local_conf_header: mapOf(() => TEXT),
    _source_dir: TEXT,
  },
  "task defaults overrides proxy_config menu_configuration artifacts signers buildtools _source_dir_host",
);
