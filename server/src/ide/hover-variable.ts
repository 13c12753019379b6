/** The hover of a variable. */
import { display } from "../datastore/model";
import { code, codeBlock, literal } from "./markdown";
import type { Page } from "./page";

export function describeVariable(page: Page, { name }: { name: string }): string {
  const { store } = page.context;
  const { value, unknown, error } = store.read(name);
  const problem = unknown?.reason ?? error?.message;
  const history = store
    .history(name)
    .filter(({ flag }) => flag === undefined)
    .map(
      ({ kind, text, origin }) =>
        `- ${code(kind)} ${code(display(text))} ${origin.place ? page.place(origin.place) : ""}`,
    );
  return [code(name), problem ? `Not known: ${literal(problem)}` : codeBlock(display(value)), history.join("\n")].join(
    "\n\n",
  );
}
