/** Writes to the terminal. Text from metadata is shown literally, and cannot send escapes. */
import { once } from "node:events";
import { visible } from "../explain/markdown";

/** JSON leaves the control characters above 126 as they are, and some terminals obey those too. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[\x7f-\x9f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

/** Waits while a slow reader catches up. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

export function complain(text: string): void {
  process.stderr.write(`${visible(text)}\n`);
}
