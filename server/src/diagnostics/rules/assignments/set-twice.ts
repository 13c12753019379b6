/** One file sets a variable, a flag or a function twice, so that one of the two does nothing. */
import { EDIT_WORDS } from "../../../analysis/key-parts";
import { locationOf } from "../../../analysis/locations";
import { wordsOf } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment, FunctionDefinition, Statement } from "../../../syntax/statements";
import { onWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest, quoted, replacement } from "../../wording";

type Setting = Assignment | FunctionDefinition;

const EDIT = new RegExp(`[:_](?:${EDIT_WORDS.join("|")})(?:$|[:_])`);

/** A variable with its separator, and the package or override after it. */
const OF_OWNER = /^([A-Z][A-Z_]*[:_])([a-z$][^:[]*)$/;

/** A banner or a remark by which a fork sets its changes apart from the lines that it has copied. */
const OWN_SECTION = /^#.*(?:[#=*-]{8}|overrid|overwrit)/im;

export const setTwice: Rule = {
  code: "set-twice",
  severity: "warning",
  summary: "A file sets a variable, a flag or a function twice, and one of the two does nothing.",
  explanation: `A second \`=\` erases the first, and a \`?=\` after any other assignment does nothing. It is not reported where
a line between the two may use the first value. If no word is lost it is information, unless a package or override of nearly
that name lacks the line. It is information too for a single word in \`local.conf\`, to which tools add their settings, and where a
banner, or a comment on overriding, parts the two.`,
  example: { wrong: 'DEPENDS = "zlib"\nDEPENDS = "sh"', right: 'DEPENDS = "zlib"\nDEPENDS += "sh"' },
  *file({ source }) {
    const standing = new Map<string, Setting>();
    for (const statement of source.statements) {
      forgetUsed(standing, statement);
      if ((statement.kind !== "assignment" && statement.kind !== "function") || !statement.key) continue;
      if (EDIT.test(statement.key.text) || (statement.kind === "function" && statement.anonymous)) continue;
      const flag = statement.kind === "assignment" ? statement.flag?.text : undefined;
      const key = flag === undefined ? statement.key.text : `${statement.key.text}[${flag}]`;
      const earlier = standing.get(key);
      if (earlier) yield* judge(source, key, earlier, statement);
      const replaces = statement.kind === "function" || /^:?=$/.test(statement.operator);
      if (replaces || (!earlier && statement.operator === "?=")) standing.set(key, statement);
    }
  },
};

/** A value that is expanded on the spot has done its work. */
function forgetUsed(standing: Map<string, Setting>, statement: Statement): void {
  if (statement.kind === "unset")
    standing.delete(statement.key.text + (statement.flag ? `[${statement.flag.text}]` : ""));
  const isNow = statement.kind === "assignment" && statement.operator === ":=";
  const text = isNow ? statement.value.text : statement.kind === "directive" ? statement.argument.text : "";
  const includes = statement.kind === "directive" && /^(?:include|require)/.test(statement.keyword);
  // Under its override, a key is read by its variable's bare name.
  const isRead = (key: string): boolean => text.includes(key.replace(/:[^[]*$/, ""));
  for (const key of text || includes ? standing.keys() : [])
    if (isRead(key) || (includes && !key.includes("[") && /^[A-Z]/.test(key) && !isList(standing.get(key))))
      standing.delete(key);
}

/** In a table, a copied line keeps its old package or override. The file has other keys for the one that was meant. */
function siblingWithout({ statements }: SourceFile, key: string): string | undefined {
  const keys = statements.flatMap((one) => (one.kind === "assignment" ? one.key.text : []));
  const [, name = "", owner] = OF_OWNER.exec(key) ?? [];
  if (owner === undefined) return undefined;
  const lacking = keys
    .flatMap((other) => OF_OWNER.exec(other)?.[2] ?? [])
    .filter((other) => !keys.includes(name + other));
  const meant = owner.length > 6 ? nearest(owner, lacking, 1) : undefined;
  return meant === undefined ? undefined : name + meant;
}

function isList(setting: Setting | undefined): boolean {
  return (
    setting?.kind === "assignment" && (wordsOf(setting.value.text).length > 1 || /DEPENDS|FILES/.test(setting.key.text))
  );
}

function* judge(source: SourceFile, key: string, earlier: Setting, later: Setting): Generator<Report> {
  const related = [{ ...locationOf(source, earlier.key ?? earlier), message: "It is first set here." }];
  const isMeant = OWN_SECTION.test(source.text.slice(earlier.end, later.start));
  const at = { source, span: later.key ?? later, related, ...(isMeant && { atMost: "information" as const }) };
  if (earlier.kind === "function" || later.kind === "function") {
    if (earlier.kind !== "function" || later.kind !== "function") return;
    const message = `${key} is defined a second time, so the one on line ${earlier.line} never runs. Join the two, or remove one.`;
    yield { ...at, message, ...(earlier.body.text === later.body.text && { atMost: "information" }) };
    return;
  }
  const weak = later.operator.startsWith("?");
  // A default and then a value is how a user's file overrides a template's.
  if (!weak && (!/^:?=$/.test(later.operator) || earlier.operator === "?=")) return;
  const [loser, winner] = weak ? [later, earlier] : [earlier, later];
  const lost = wordsOf(loser.value.text).filter((word) => !wordsOf(winner.value.text).includes(word));
  if (!loser.value.text.trim() && winner.value.text.trim()) return;
  const meant = lost.length === 0 && !isMeant ? siblingWithout(source, key) : undefined;
  if (meant !== undefined) {
    yield {
      ...onWord(source, later.key, `Line ${earlier.line} sets ${key} already, and no line sets ${meant}.`, meant),
      related,
    };
    return;
  }
  const byTool = /\/(?:local|auto|site)\.conf$/.test(source.path) && !isList(loser);
  const effect = lost.length > 0 ? `${quoted(loser.value.text)} is lost` : "one of the two is not needed";
  const adds =
    !weak &&
    lost.length > 0 &&
    !later.flag &&
    !key.startsWith("PREFERRED_") &&
    (isList(earlier) || isList(later)) &&
    !/^(?:SUMMARY|DESCRIPTION|LICENSE)/.test(key);
  const line = weak ? "this line" : `line ${earlier.line}`;
  const advice =
    loser.exported && !winner.exported
      ? `Only the export on ${line} has an effect.`
      : `Removing ${line} changes nothing.`;
  yield {
    ...at,
    message: weak
      ? `${key} is already set on line ${earlier.line}, so this ${later.operator} does nothing${lost.length > 0 ? `, and ${effect}` : ""}. ${advice}`
      : `This replaces the ${key} of line ${earlier.line}, so ${effect}. ${adds ? "Use += here to keep both. " : ""}${advice}`,
    fixes: adds ? [{ ...replacement(later.operatorSpan, "+="), guess: true }] : [],
    ...((lost.length === 0 || byTool) && { atMost: "information" }),
  };
}
