// Turns a hover into the text that a reader sees, for tests and the demonstration.

/** Markdown as it reads: links become their labels, and backticks, stars and escapes go. `~~` stays. */
export function asRead(markdown) {
  return markdown
    .replace(/\[((?:\\.|[^\]\n[])*)\]\((?:\0|file:|command:)[^)]*\)/g, "$1")
    .replace(/\\([^\w\s])|\\(_)/g, "$1$2")
    .replace(/```\w*\n?|`|\*/g, "")
    .replace(/ +$/gm, "");
}
