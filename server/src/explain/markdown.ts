/** Builds Markdown in which text from metadata stays text: it can make no link, tag, heading or icon. */

/** For running text. */
export function literal(text: string): string {
  return visible(text.replace(/\s+/g, " ")).replace(/[\\`*_{}[\]()<>#+!|~&$:@]|^[-=]|(?<=^\d+|www)\./g, "\\$&");
}

/** For a name or a short value within a line. */
export function code(text: string): string {
  const flat = visible(text.replace(/[\r\n\t]/g, " "));
  if (flat.trim() === "") return `\`"${flat}"\``;
  const fence = "`".repeat(longestBacktickRun(flat) + 1);
  const padding = /^[` ]|[` ]$/.test(flat) ? " " : "";
  return fence + padding + flat + padding + fence;
}

export function codeBlock(text: string, language = "text"): string {
  const fence = "`".repeat(Math.max(longestBacktickRun(text) + 1, 3));
  return `${fence}${language}\n${visible(text)}\n${fence}`;
}

/** `target` is a URI. */
export function link(label: string, target: string): string {
  const safe = target.replace(
    /[()<>\\\s]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  // A plain `file:line` makes no markup, and stays readable in an editor that shows Markdown as it is.
  const plain = /^(?:[a-z\d]_?|[-+.%/ ])+(?::\d+)?$/i.test(label);
  return `[${plain ? label : literal(label)}](${safe})`;
}

const MARKUP =
  /^(?<fence>`{3,})\w*\n(?<block>[^]*?)\n\k<fence>$|(?<ticks>`+)(?<inline>.*?[^`\n])\k<ticks>(?!`)|\\(?<escaped>.)|\[(?<label>(?:\\.|[^\\\]\n])*)\]\([^()\s]*\)|\*+|~~/gm;

/** What the functions above have built, for an editor that shows no Markdown. */
export function asPlainText(markdown: string): string {
  return markdown.replace(MARKUP, (...match) => {
    const { block, inline, escaped, label } = match.at(-1) as Record<string, string | undefined>;
    if (block !== undefined) return block.replace(/^(?=.)/gm, "    ");
    if (label !== undefined) return label.replace(/\\(.)/g, "$1");
    return inline?.replace(/^ (.*) $/, "$1") ?? escaped ?? "";
  });
}

/** Spells out control characters, but for tabs and line feeds. */
export function visible(text: string): string {
  return text.replace(
    /(?![\t\n])\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
