/** Puts PACKAGECONFIG's options into words: whether each is on, and what it adds. */
import { optionsOf, type Option } from "../analysis/recipe/options";
import type { Datastore } from "../datastore/datastore";
import { lineOf } from "../datastore/model";
import { paragraphs, type Writer } from "./writer";

export function optionsSection(writer: Writer, store: Datastore): string | undefined {
  const options = optionsOf(store).sort((a, b) => a.name.localeCompare(b.name));
  const group = (title: string, on: boolean | undefined): string | undefined =>
    writer.list(
      title,
      options.filter((option) => option.on === on).map((option) => optionLine(writer, option)),
    );
  return (
    paragraphs([
      group("Options that are on", true),
      group("Options that are off", false),
      group("Options", undefined),
    ]) || undefined
  );
}

export function optionText(writer: Writer, store: Datastore, name: string): string | undefined {
  const option = optionsOf(store).find((other) => other.name === name);
  if (!option) return undefined;
  const state = option.on === undefined ? "Option" : option.on ? "On" : "Off";
  return `${writer.strong(`${state}:`)} ${optionLine(writer, option)}`;
}

function optionLine(writer: Writer, { name, on, effects, declared }: Option): string {
  const place = declared?.origin.place;
  const label = place ? writer.link(name, place.file, lineOf(place)) : writer.code(name);
  if (!effects) return `${label}: what it adds is not known`;
  const field = (title: string, text: string): string | false => text !== "" && title + writer.code(text, 120);
  const adds = [
    field("", effects.argumentsOn),
    field("DEPENDS ", effects.depends),
    field("RDEPENDS ", effects.runtimeDepends),
    field("RRECOMMENDS ", effects.recommends),
  ].filter(Boolean);
  const notes = [
    adds.length > 0 && `${on ? "adds" : "would add"} ${adds.join(", ")}`,
    !on && field(on === false ? "now gives " : "otherwise ", effects.argumentsOff),
    field("conflicts with ", effects.conflicts),
  ].filter(Boolean);
  return notes.length > 0 ? `${label} ${notes.join("; ")}` : label;
}
