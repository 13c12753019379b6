/** `bitbakeLens/taskPicture`: the tasks of a document's recipe. */
import type { CancellationToken } from "vscode-languageserver/node";
import { pathOf } from "../convert";
import type { Feature } from "../session";

export const taskPicture: Feature = (session) => {
  session.connection.onRequest(
    "bitbakeLens/taskPicture",
    async ({ uri }: { uri: string }, token: CancellationToken) => {
      const picture = await session.ask(uri, "taskPicture", { file: pathOf(uri) }, { token, background: true });
      if (!picture) return null;
      const tasks = picture.tasks.map((task) => ({
        ...task,
        definition: task.definition && session.toLocation(task.definition),
      }));
      return { ...picture, tasks };
    },
  );
  return {};
};
