/** Whether any metadata that a recipe reads could read a variable, going by its text. */
import type { Statement } from "../../syntax/statements";
import type { CheckedRecipe } from "../checked-recipe";

/** `follower` is a pattern for what must come after the name. Keys and comments between statements do not count. */
export function isMentioned({ workspace, build, recipe }: CheckedRecipe, name: string, follower = "(?!\\w)"): boolean {
  const pattern = new RegExp(`(?<!\\w)${name.replace(/\W/g, "\\$&")}${follower}`);
  return [...recipe.files(), ...build.configurationFiles()].some((path) => {
    const { text, statements } = workspace.source(path);
    return text.includes(name) && statements.some((statement) => pattern.test(codeOf(statement)));
  });
}

function codeOf(statement: Statement): string {
  switch (statement.kind) {
    case "assignment":
      return statement.flag?.text === "doc" ? "" : statement.value.text;
    case "function":
    case "def":
      return statement.body.text;
    case "directive":
      return statement.argument.text;
    default:
      return "";
  }
}
