// A VS Code window, driven as a user drives it. Readers say what is shown now: wait for a change with `expect.poll`.
import { basename, resolve } from "node:path";
import type { Locator, Page } from "playwright-core";

export class Workbench {
  /** The text editor of the active group. */
  readonly editor: Locator;

  constructor(
    readonly page: Page,
    /** The opened folder. */
    readonly root: string,
    readonly close: () => Promise<void>,
  ) {
    this.editor = page.locator(".editor-group-container.active .editor-instance .monaco-editor").first();
  }

  async openFile(path: string) {
    await this.quickOpen(resolve(this.root, path), basename(path));
    await this.page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${basename(path)}"]`).waitFor();
  }

  /** Runs a command by its title in the palette. */
  async runCommand(title: string) {
    await this.quickOpen(`>${title}`, title);
  }

  /** Chooses from the open quick pick. */
  async pick(label: string) {
    await this.quickInput().fill(label);
    await this.quickRow(label).click();
  }

  /** Puts the cursor at the first occurrence of a one-line text: at its start, or where it has `$0`. */
  async moveTo(text: string) {
    // On a busy machine the match may stay selected, or be selected again, and typing would then replace it.
    for (let attempt = 1; attempt <= 3; attempt++) {
      await this.find(text);
      await this.page.waitForTimeout(300);
      const isFinding = await this.editor.locator(".find-widget.visible").count();
      if (!isFinding && !(await this.statusItem("status.editor.selection")).includes("selected")) return;
    }
    throw new Error(`The cursor does not come to rest at "${text}".`);
  }

  private async find(text: string) {
    await this.press("Control+1", "Escape", "Control+Home", "Control+f");
    const find = this.editor.locator(".find-widget.visible");
    const matchCase = find.locator(".codicon-case-sensitive");
    await matchCase.waitFor();
    if ((await matchCase.getAttribute("aria-checked")) !== "true") await this.press("Alt+c");
    const input = find.locator(".find-part textarea");
    await input.fill("");
    await input.fill(text.replace("$0", ""));
    await find
      .locator(".matchesCount", { hasText: /^1 of/ })
      .waitFor({ timeout: 15_000 })
      .catch(() => Promise.reject(new Error(`The open file has no "${text}".`)));
    await this.press("Escape", "ArrowLeft", ...Array<string>(Math.max(0, text.indexOf("$0"))).fill("ArrowRight"));
  }

  /** Types at the cursor. Nothing is saved. */
  async type(text: string) {
    // With no pause between keys, the editor sometimes loses an Enter.
    await this.page.keyboard.type(text, { delay: 60 });
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Shows the hover at the cursor, or at a text, and leaves it open. It reads "" if none comes within 5 seconds. */
  async hover(at?: string) {
    if (at) await this.moveTo(at);
    await this.press("Escape", "Control+k", "Control+i");
    const hover = this.editor.locator(".monaco-hover:visible", { hasNotText: /^Loading\.\.\.$/, hasText: /\S/ });
    const read = (timeout: number) =>
      hover
        .first()
        .innerText({ timeout })
        .then(plain, () => "");
    // The parts of several providers arrive one by one, so the text must stand still for a moment.
    for (let text = await read(5_000), before = ""; ; [before, text] = [text, await read(500)]) {
      if (text === before) return text;
      await this.page.waitForTimeout(300);
    }
  }

  /** Presses F12 at the cursor, or at a text. Poll `position()` for the arrival. */
  async goToDefinition(at?: string) {
    if (at) await this.moveTo(at);
    await this.press("F12");
  }

  /** Ctrl+clicks the link on screen that holds the text. Poll `position()` for the arrival. */
  async followLink(text: string) {
    // Ctrl makes the editor draw the link anew, so a click that is aimed at its element can miss for ever.
    const place = await this.page.waitForFunction((wanted) => {
      const link = [...document.querySelectorAll(".detected-link")].find((span) => span.textContent?.includes(wanted));
      const box = link?.getBoundingClientRect();
      const middle = box?.width ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : undefined;
      // On a busy machine the list of Quick Open still lies over the editor when the link is drawn.
      return middle && document.elementFromPoint(middle.x, middle.y)?.closest(".view-lines") ? middle : undefined;
    }, text);
    const { x, y } = (await place.jsonValue())!;
    await this.page.keyboard.down("Control");
    await this.page.mouse.click(x, y);
    await this.page.keyboard.up("Control");
  }

  /** The active file's name, and the cursor's line and column, counted from 1. */
  async position() {
    const file = basename(decodeURIComponent((await this.editor.getAttribute("data-uri")) ?? ""));
    const [, line, column] = /Ln (\d+), Col (\d+)/.exec(await this.statusItem("status.editor.selection")) ?? [];
    return { file, line: Number(line), column: Number(column) };
  }

  /** The lines on screen, with their inlay hints. */
  async visibleText() {
    const lines = await this.editor.evaluate((editor) =>
      [...editor.querySelectorAll(".view-lines .view-line")].map((line) => ({
        top: line.getBoundingClientRect().top,
        text: line.textContent,
      })),
    );
    lines.sort((a, b) => a.top - b.top);
    return plain(lines.map(({ text }) => text).join("\n"));
  }

  /** The colour, as "rgb(r, g, b)", of the first token on screen that holds the text. */
  colourOf(text: string) {
    // A line is drawn anew when its hints arrive, and a replaced token has no colour: so find and read it in one step.
    return this.editor.evaluate((editor, wanted) => {
      const tokens = [...editor.querySelectorAll(".view-line > span > span")];
      const token = tokens.find(({ textContent }) => textContent?.includes(wanted));
      return token && getComputedStyle(token).color;
    }, text);
  }

  /** The underlined texts on screen, from the top. */
  squiggles(severity: "error" | "warning" | "info" | "hint") {
    return this.editor.evaluate((editor, selector) => {
      const characters: { text: string; x: number; y: number }[] = [];
      const walker = document.createTreeWalker(editor.querySelector(".view-lines")!, NodeFilter.SHOW_TEXT);
      const range = document.createRange();
      while (walker.nextNode()) {
        const text = walker.currentNode.textContent!.replaceAll("\u00a0", " ");
        for (let index = 0; index < text.length; index++) {
          range.setStart(walker.currentNode, index);
          range.setEnd(walker.currentNode, index + 1);
          const { x, y, width, height } = range.getBoundingClientRect();
          characters.push({ text: text[index]!, x: x + width / 2, y: y + height / 2 });
        }
      }
      return [...editor.querySelectorAll(selector)]
        .map((squiggle) => squiggle.getBoundingClientRect())
        .sort((a, b) => a.top - b.top || a.left - b.left)
        .map((box) => characters.filter(({ x, y }) => x > box.left && x < box.right && y > box.top && y < box.bottom))
        .map((under) => under.map(({ text }) => text).join(""));
    }, `.squiggly-${severity}`);
  }

  /** The rows of the Problems panel, which this opens: message, source, code and position. */
  async problems() {
    const panel = this.page.locator(".markers-panel");
    if (!(await panel.isVisible())) {
      await this.press("Control+Shift+m");
      await panel.waitFor();
      await this.press("Control+1");
    }
    return (await panel.locator('.monaco-list-row[aria-level="2"]').allTextContents()).map(plain);
  }

  /** The text of each item in the status bar. */
  async statusBar() {
    const items = await this.page.locator(".statusbar-item:visible").allInnerTexts();
    return items.map((item) => plain(item).trim()).filter(Boolean);
  }

  language() {
    return this.statusItem("status.editor.mode");
  }

  /** Leaves Restricted Mode. */
  async grantTrust() {
    await this.runCommand("Workspaces: Manage Workspace Trust");
    await this.page
      .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust(?! Parent)/ })
      .first()
      .click();
    await this.page.locator('[id="status.workspaceTrust"]').waitFor({ state: "hidden" });
    await this.runCommand("View: Close Editor");
  }

  /** Writes NAME.png into BBLENS_SCREENSHOTS, or .cache/screenshots, and returns its path. */
  async screenshot(name: string, clip?: { x: number; y: number; width: number; height: number }) {
    const path = resolve(process.env.BBLENS_SCREENSHOTS ?? ".cache/screenshots", `${name}.png`);
    await this.page.screenshot({ path, clip });
    return path;
  }

  private async statusItem(id: string) {
    return plain(await this.page.locator(`.statusbar-item[id="${id}"]`).innerText()).trim();
  }

  /** The list does not refresh when an extension adds a command, and a starting window takes focus: so try again. */
  private async quickOpen(query: string, label: string) {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.press("F1");
        await this.quickInput().fill(query, { timeout: 5_000 });
        return await this.quickRow(label).click({ timeout: 10_000 });
      } catch (error) {
        if (attempt === 5) throw error;
        await this.press("Escape");
      }
    }
  }

  private quickInput() {
    return this.page.locator(".quick-input-widget .quick-input-box input");
  }

  private quickRow(label: string) {
    const names = this.page.locator(".quick-input-list .monaco-list-row .label-name");
    const exact = new RegExp(`^\\s*${label.replace(/[^\w\s]/g, "\\$&")}\\s*$`);
    return names
      .filter({ hasText: exact })
      .or(names.filter({ hasText: label }).first())
      .last();
  }
}

function plain(text: string) {
  return text.replaceAll("\u00a0", " ");
}
