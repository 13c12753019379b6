/** Reads files that are only looked through, so that the workspace does not keep them parsed. */
import { UnreadableFile } from "../host/files";
import { decodeText } from "../host/text";
import type { Workspace } from "../workspace/workspace";

/** From its buffer if it is open; "" if it cannot be read. */
export function textOf({ world }: Workspace, file: string): string {
  try {
    const bytes = world.files.bytes(file);
    return bytes ? decodeText(bytes).text : "";
  } catch (error) {
    if (error instanceof UnreadableFile) return "";
    throw error;
  }
}
