/** Writes to the terminal. Text from metadata is shown literally, and cannot send escapes. */
import { once } from "node:events";
import { visible } from "../explain/markdown";

let readerLeft = false;

/** JSON leaves the control characters above 126 as they are, and some terminals obey those too. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[\x7f-\x9f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

/** Waits while a slow reader catches up. */
export async function print(text: string): Promise<void> {
  if (!readerLeft && !process.stdout.write(text)) await once(process.stdout, "drain").catch(() => undefined);
}

/** A reader such as `head` may leave early. The work goes on without it, so that the exit status is still the true one. */
export function outliveReaders(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    readerLeft = true;
    if (code === "EPIPE" || code === "ECONNRESET") return;
    complain(`bblens: The output cannot be written (${message}).`);
    process.exit(2);
  });
}

export function complain(text: string): void {
  process.stderr.write(`${visible(text)}\n`);
}
