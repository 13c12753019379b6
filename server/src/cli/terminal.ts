/** Writes to the terminal. Text from metadata is shown literally, and cannot send escapes. */
import { once } from "node:events";

/** Spells out control characters, but for tabs and line ends. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** JSON leaves the control characters above 126 as they are, and some terminals obey those too. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(/[\x7f-\x9f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}

/** Waits while a slow reader catches up. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

export function complain(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
