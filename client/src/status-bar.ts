// The status bar: shows what the active file is evaluated with, and switches each part without changing a file.
import { basename } from "node:path";
import { commands, Disposable, StatusBarAlignment, window } from "vscode";
import type { Alternative, Status, Switchable } from "../../server/src/ide/status";
import { withoutIcons, type Focus } from "./focus";

interface Part {
  name: string;
  command: string;
  icon: string;
  /** The item's text and tooltip; nothing hides it. */
  show: (status: Status) => [text: string, tooltip: string] | undefined;
  /** Why there is nothing to choose from. */
  none: string;
}

const PARTS: Record<Switchable, Part> = {
  build: {
    name: "Build",
    command: "switchBuild",
    icon: "folder",
    show: ({ buildDir, standIn, pythonOff }) => {
      const [text, tooltip] =
        standIn === "built-in"
          ? ["built-in base", "No core layer was found, so a minimal built-in base stands in for it"]
          : standIn === "made-up"
            ? ["made-up build", "No build directory was found, so the configuration is made up from the layers"]
            : [basename(buildDir), `Build directory: ${buildDir}`];
      return pythonOff === undefined
        ? [text, tooltip]
        : [`${text} (no Python)`, `${tooltip}\nPython is off: ${pythonOff}`];
    },
    none: "No build directory was found. Name one in the setting bitbakeLens.buildDir.",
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
    show: ({ recipe }) =>
      recipe
        ? [recipe.label, `Evaluated ${recipe.fixed ? "as" : "through"} ${recipe.file}`]
        : ["configuration", "Evaluated as a part of the configuration"],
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
  let latest = 0;
  const update = async (): Promise<void> => {
    const turn = ++latest;
    const status = window.activeTextEditor?.document === focus.document ? await focus.ask<Status>("status") : undefined;
    if (turn !== latest) return;
    for (const { item, part } of items) {
      const [text, tooltip] = (status && part.show(status)) ?? [];
      item.text = `$(${part.icon}) ${withoutIcons(text ?? "")}`;
      item.tooltip = `${tooltip ?? ""}\nClick to switch.`;
      if (text === undefined) item.hide();
      else item.show();
    }
  };
  return Disposable.from(
    focus.onDidChange(() => void update()),
    ...items.map(({ item }) => item),
    ...items.map(({ command }) => command),
  );
}

export async function pickAlternative(alternatives: Alternative[], title: string): Promise<Alternative | undefined> {
  const items = alternatives.map((alternative) => ({
    label: withoutIcons(alternative.label),
    description: withoutIcons(alternative.description) + (alternative.current ? " $(check)" : ""),
    alternative,
  }));
  return (await window.showQuickPick(items, { title, matchOnDescription: true }))?.alternative;
}

async function switchPart(focus: Focus, what: Switchable): Promise<void> {
  const found = await focus.alternatives(what);
  if (!found) return;
  const { name, none } = PARTS[what];
  if (found.alternatives.length === 0) return void window.showInformationMessage(none);
  const chosen = await pickAlternative(found.alternatives, `${name} to evaluate with (no file is changed)`);
  if (chosen && !chosen.current) await focus.ask("switch", { uri: found.uri, what, value: chosen.value });
}

function settingText(name: string, { value, tried }: Status["machine"]): [string, string] {
  return tried ? [`${value}*`, `${name}, tried in place of the build's own`] : [value || `no ${name}`, name];
}
