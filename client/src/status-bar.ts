// The status bar: shows what the active file is evaluated with, and switches each part without changing a file.
import { basename } from "node:path";
import { commands, Disposable, StatusBarAlignment, ThemeColor, Uri, window, type StatusBarItem } from "vscode";
import { toHostPath } from "../../server/src/host/paths";
import type { Alternative, Switchable } from "../../server/src/ide/alternatives";
import type { BrokenSetup, Status } from "../../server/src/ide/status";
import { itemOf, pickBuild } from "./build-picker";
import { withoutIcons, type Focus } from "./focus";

interface Part {
  name: string;
  command: string;
  icon: string;
  /** The item's text and tooltip; nothing hides it. */
  show: (status: Status) => [text: string, tooltip: string] | undefined;
  /** Why there is nothing to choose from. */
  none?: string;
}

/** Work that is over sooner is not shown, so that the bar does not flicker. */
const QUIET_MS = 400;

const PARTS: Record<Switchable, Part> = {
  build: {
    name: "Build",
    command: "switchBuild",
    icon: "folder",
    show: (status) => {
      const [text, about] = buildText(status);
      const tooltip = status.passedOver ? `${about}\nThe kas files are not used. ${status.passedOver}` : about;
      return status.pythonOff === undefined
        ? [text, tooltip]
        : [`${text} (no Python)`, `${tooltip}\nPython is off: ${status.pythonOff}`];
    },
  },
  multiconfig: {
    name: "Multiconfig",
    command: "switchMulticonfig",
    icon: "layers",
    show: ({ multiconfig }) => (multiconfig === undefined ? undefined : [multiconfig || "default", "Multiconfig"]),
    none: "This build has no multiconfig.",
  },
  machine: {
    name: "MACHINE",
    command: "switchMachine",
    icon: "chip",
    show: ({ machine }) => settingText("MACHINE", machine),
    none: "No layer of this build has a conf/machine folder.",
  },
  distro: {
    name: "DISTRO",
    command: "switchDistro",
    icon: "package",
    show: ({ distro }) => (distro.value ? settingText("DISTRO", distro) : undefined),
    none: "No layer of this build has a conf/distro folder.",
  },
  recipe: {
    name: "Recipe",
    command: "switchRecipe",
    icon: "book",
    show: ({ recipe }) => (recipe ? recipeText(recipe) : ["configuration", "Evaluated as a part of the configuration"]),
    none: "There is no other recipe to evaluate this file through. An include, class or bbappend may have several.",
  },
  variant: {
    name: "Variant",
    command: "switchVariant",
    icon: "versions",
    show: ({ variant }) =>
      variant &&
      (variant.skipped === undefined
        ? [variant.label, "The recipe's variant"]
        : [`${variant.label} (skipped)`, `BitBake skips this variant: ${variant.skipped}`]),
    none: "Only a recipe has variants.",
  },
};

export function statusBar(focus: Focus): Disposable {
  const items = Object.entries(PARTS).map(([what, part], index) => {
    const item = window.createStatusBarItem(what, StatusBarAlignment.Left, -1 - index / 100);
    item.name = `BitBake ${part.name}`;
    item.command = `bitbakeLens.${part.command}`;
    return { item, part, command: commands.registerCommand(item.command, () => switchPart(focus, what as Switchable)) };
  });
  const busy = window.createStatusBarItem("busy", StatusBarAlignment.Left, -1.5);
  busy.name = "BitBake Activity";
  busy.text = "$(sync~spin) evaluating";
  busy.tooltip = "BitBake Lens is reading the metadata. What it shows may be out of date until it is done.";

  let latest = 0;
  let slow: NodeJS.Timeout | undefined;
  const update = async (): Promise<void> => {
    const turn = ++latest;
    // The server answers this after all that it was asked before, so a late answer means that it is at work.
    slow ??= setTimeout(() => busy.show(), QUIET_MS);
    const wanted = window.activeTextEditor?.document === focus.document;
    const status = wanted ? await focus.ask<Status | BrokenSetup>("status") : undefined;
    if (turn !== latest) return;
    clearTimeout(slow);
    slow = undefined;
    busy.hide();
    for (const { item, part } of items) show(item, part, status);
  };
  return Disposable.from(
    focus.onDidChange(() => void update()),
    new Disposable(() => clearTimeout(slow)),
    busy,
    ...items.map(({ item }) => item),
    ...items.map(({ command }) => command),
  );
}

export async function pickAlternative(alternatives: Alternative[], title: string): Promise<Alternative | undefined> {
  const items = alternatives.map((alternative) => ({ ...itemOf(alternative), alternative }));
  return (await window.showQuickPick(items, { title, matchOnDescription: true }))?.alternative;
}

/** Of a broken set-up only the build is left, with which to mend it. */
function show(item: StatusBarItem, part: Part, status: Status | BrokenSetup | undefined): void {
  const broken = status && "problem" in status;
  const [text, tooltip] =
    (broken ? part === PARTS.build && ["no build", status.problem] : status && part.show(status)) || [];
  item.text = `$(${broken ? "error" : part.icon}) ${withoutIcons(text ?? "")}`;
  item.tooltip = `${tooltip ?? ""}\nClick to switch.`;
  item.backgroundColor = broken ? new ThemeColor("statusBarItem.errorBackground") : undefined;
  if (text === undefined) item.hide();
  else item.show();
}

async function switchPart(focus: Focus, what: Switchable): Promise<void> {
  const found = await focus.alternatives(what);
  if (!found) return;
  const { uri, alternatives } = found;
  if (what === "build") {
    const choice = await pickBuild(alternatives);
    return choice && focus.ask("switch", { uri, what, ...choice });
  }
  const { name, none = "" } = PARTS[what];
  if (alternatives.length === 0) return void window.showInformationMessage(none);
  const opens = alternatives[0]?.kind === "version";
  const chosen = await pickAlternative(
    alternatives,
    opens ? "Version to open" : `${name} to evaluate with (no file is changed)`,
  );
  if (!chosen || chosen.current) return;
  if (opens) await window.showTextDocument(Uri.file(toHostPath(chosen.value ?? "")));
  else await focus.ask("switch", { uri, what, value: chosen.value });
}

function buildText({ buildDir, buildName, kasFiles, standIn }: Status): [string, string] {
  if (standIn === "built-in")
    return ["built-in base", "No core layer was found, so a minimal built-in base stands in for it"];
  if (standIn === "made-up")
    return ["made-up build", "No build directory was found, so the configuration is made up from the layers"];
  return [
    buildName,
    kasFiles ? `The configuration that kas would write from ${kasFiles.join(", ")}` : `Build directory: ${buildDir}`,
  ];
}

/** The version is named only where it matters which one this is. */
function recipeText({ file, label, fixed, standing }: NonNullable<Status["recipe"]>): [string, string] {
  const tooltip = `Evaluated ${fixed ? "as" : "through"} ${file}`;
  if (!standing?.reason) return [label, tooltip];
  return [`${basename(file, ".bb")} (${standing.kind})`, `${tooltip}\n${standing.reason}`];
}

function settingText(name: string, { value, tried }: Status["machine"]): [string, string] {
  return tried ? [`${value}*`, `${name}, tried in place of the build's own`] : [value || `no ${name}`, name];
}
