/** References in values and shell functions, and what a shell would do with those that BitBake leaves. */
import { escaped } from "../../../analysis/texts";
import { findExpansions } from "../../../syntax/expansions";
import type { SourceFile } from "../../../syntax/reader";
import type { Span } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";

type Written = Pick<Definition, "source" | "statement">;

export interface Match {
  match: RegExpExecArray;
  span: Span;
  /** The rest of its line, on each side. */
  before: string;
  after: string;
  /** Inside `${@...}`. */
  inPython: boolean;
}

export const REFERENCE = /(?<![\\$])\$\{([A-Za-z][\w+./-]*(?::[a-z][\w.+-]*)*)\}/g;
/** BitBake and the classes' Python take these as they are. Any other value may end up in a script. */
const NEVER_IN_SHELL =
  /^(?:(?:CONF)?FILES|R?(?:DEPENDS|PROVIDES)|R(?:RECOMMENDS|SUGGESTS|CONFLICTS|REPLACES)|PACKAGES|SRC_URI|LIC_FILES_CHKSUM|FILESEXTRAPATHS|SYSTEMD_SERVICE|ALTERNATIVE\w*|IMAGE_INSTALL|HOMEPAGE|PACKAGE_ARCH|COMPATIBLE_(?:MACHINE|HOST)|SRCREV|LICENSE|P[NVR]|[SB])(?:$|:|_[a-z$])/;
/** What a login or BitBake's own scripts set. */
const ENVIRONMENT =
  /^(?:HOME|PWD|OLDPWD|USER|LOGNAME|SHELL|IFS|PATH|TERM|LANG|UID|RANDOM|OPTARG|OPTIND|LINENO|BASH\w*|PIPESTATUS|D)$/;

/** Each match in a value or a shell function, outside comments. */
export function matchesIn({ source, statement }: Written, pattern: RegExp): Match[] {
  if (statement.kind === "function" && statement.python) return [];
  const { start, end } = statement.kind === "function" ? statement.body : statement.value;
  const text = source.text.slice(start, end);
  if (text.search(pattern) < 0) return [];
  let python: Span[] | undefined;
  return [...text.matchAll(pattern)].flatMap((match) => {
    const [from, to] = [match.index, match.index + match[0].length];
    const before = text.slice(Math.max(text.lastIndexOf("\n", from) + 1, from - 400), from);
    if (statement.kind === "function" && /(?:^|\s)#/.test(before)) return [];
    python ??= text.includes("${@") ? findExpansions(text).filter(({ kind }) => kind === "python") : [];
    const inPython = python.some((code) => code.start < from && from < code.end);
    const after = /^.*/.exec(text.slice(to, to + 400))?.[0] ?? "";
    return { match, span: { start: start + from, end: start + to }, before, after, inPython };
  });
}

export function isForShell({ statement }: Written): boolean {
  return statement.kind === "function" || !NEVER_IN_SHELL.test(statement.key.text);
}

/** Whether a shell would pass the text at `offset` on as it is: in single quotes, or in a here-document. */
export function isPlainText({ source, statement }: Written, offset: number): boolean {
  const { start } = statement.kind === "function" ? statement.body : statement.value;
  const tokens = /\\[^]|(?<!\S)#.*|<<-?\s*['"\\]?(\w+)[^]*?(?:\n\s*\1\b|$)|'[^']*(?:'|$)|"(?:\\[^]|[^"\\])*(?:"|$)/g;
  const text = source.text.slice(start, offset + 1);
  const last = [...text.matchAll(tokens)].at(-1);
  return last !== undefined && last.index + last[0].length === text.length && !last[0].startsWith('"');
}

/** Whether any shell code of these files may give the name a value. */
export function isShellVariable(sources: readonly Pick<SourceFile, "text" | "statements">[], name: string): boolean {
  if (ENVIRONMENT.test(name)) return true;
  const word = escaped(name);
  const sets = new RegExp(
    `(?<![\\w{$-])${word}\\+?=|\\b(?:for|select|read|local|export|getopts|unset)\\s[^\\n;|]*(?<![\\w{$])${word}\\b|\\$\\{${word}:?[-=+?]`,
  );
  return sources.some(
    ({ text, statements }) =>
      text.includes(name) &&
      statements.some((statement) =>
        statement.kind === "function"
          ? !statement.python && sets.test(statement.body.text)
          : statement.kind === "assignment" && sets.test(statement.value.text),
      ),
  );
}

/** Whether a shell function reads a script, which may set any name. */
export function readsScript({ statement }: Written): boolean {
  return statement.kind === "function" && /(?:^|[;&|])\s*(?:\.|source|eval)\s/m.test(statement.body.text);
}
