/** Run at build time: starts Python, imports what BitBake will need of the standard library, and saves the memory. */
import { FileView } from "./file-view";
import { Interpreter, type InterpreterHost } from "./interpreter";
import { ownFiles } from "./own-files";

export function makeSnapshot(): Buffer {
  return new Interpreter(emptyHost(), null).snapshot();
}

/** It has no files, and answers nothing. */
export function emptyHost(): InterpreterHost {
  const nothing = (): undefined => undefined;
  const noFiles = { ...ownFiles, kind: nothing, list: nothing, bytes: nothing, canonical: nothing };
  const view = new FileView(noFiles, "/");
  return {
    view: () => view,
    observedWorld: nothing,
    refused: nothing,
    printed: (text: string) => void process.stderr.write(text),
    answer: () => null,
    raised: (error: unknown) => ["python", String(error)],
    interrupted: () => false,
  };
}
